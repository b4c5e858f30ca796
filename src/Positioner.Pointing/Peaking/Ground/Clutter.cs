namespace Positioner.Pointing.Peaking.Ground;

/// <summary>What a transmitter on the ground does to a satellite's level.</summary>
internal enum Clutter
{
    None,

    /// <summary>The lobe may have any shape, but its peak can be told.</summary>
    Bends,

    /// <summary>The level tells nothing of the satellite.</summary>
    Hides,
}
