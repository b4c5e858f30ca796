namespace Positioner.Pointing.Peaking;

/// <summary>How briskly the beam can be moved about the target, and how often the level is measured.</summary>
internal readonly record struct Agility(double SpeedDegS, double AccelDegS2, double LevelIntervalS)
{
    /// <summary>The fastest swing of an amplitude that the mount can fly and the receiver can resolve.</summary>
    public double SwingRadS(double amplitudeDeg, double fastestRadS) =>
        Math.Min(
            Math.Min(fastestRadS, Math.PI / (6 * LevelIntervalS)),
            Math.Min(Math.Sqrt(AccelDegS2 / amplitudeDeg), SpeedDegS / amplitudeDeg)
        );
}
