namespace Positioner.Pointing.Peaking;

internal static class Decibels
{
    /// <summary>The change in a power's natural logarithm for one decibel.</summary>
    public static readonly double LogPerDb = Math.Log(10) / 10;

    public static double ToPower(double db) => Math.Exp(db * LogPerDb);

    public static double Of(double power) => 10 * Math.Log10(power);
}
