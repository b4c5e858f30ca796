namespace Positioner.Pointing.Readings;

/// <summary>A signal level, with the monotonic time at which it was measured.</summary>
public readonly record struct LevelReading(double AtS, double LevelDb)
{
    /// <summary>Whether the receiver has recognised the wanted signal, where it tells.</summary>
    public bool? Locked { get; init; }

    /// <summary>The level is a mean over this long, ending at <see cref="AtS"/>.</summary>
    public double AveragedS { get; init; }
}
