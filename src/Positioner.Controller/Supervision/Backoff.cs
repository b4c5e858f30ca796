namespace Positioner.Controller.Supervision;

/// <summary>Spaces the tries of each step ever further apart, until it has not been needed for a while.</summary>
internal sealed class Backoff
{
    private const double FirstPauseS = 0.5;
    private const double LongestPauseS = 30;

    // Each try of a drive that cannot keep up strains it.
    private const double LongestLagPauseS = 300;
    private const double PausesToForgive = 2;
    private readonly Dictionary<Step, (double AtS, double PauseS)> _tries = [];

    public void Reset() => _tries.Clear();

    /// <summary>Whether a step may be tried now. If so, that counts as a try.</summary>
    public bool Allows(Step step, double nowS)
    {
        var (atS, pauseS) = _tries.GetValueOrDefault(step, (double.NegativeInfinity, 0));
        if (nowS < atS + pauseS)
        {
            return false;
        }

        double longestS = step == Step.ClearLag ? LongestLagPauseS : LongestPauseS;
        bool isForgiven = nowS > atS + PausesToForgive * longestS;
        _tries[step] = (nowS, isForgiven ? FirstPauseS : Math.Min(2 * pauseS, longestS));
        return true;
    }
}
