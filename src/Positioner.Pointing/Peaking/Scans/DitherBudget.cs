namespace Positioner.Pointing.Peaking.Scans;

/// <summary>
/// How much loss the dither may cause. What it tells is in proportion to that loss, and what is learnt early serves for the
/// rest of the pass. So it spends freely at first, and later keeps only enough to notice a change.
/// </summary>
internal sealed class DitherBudget
{
    private const double EarlyS = 95;

    // Against the loss that the doubt is expected to cause. Where the peak wanders steadily, the sum of both is least at a half.
    private const double EarlyLossForDoubt = 5;
    private const double LateLossForDoubt = 0.5;

    // A mount that may well be aligned pays a steady allowance, and more only out of a credit, in dB times seconds.
    private const double AllowanceDb = 0.07;
    private const double MostOnCreditDb = 1;
    private const double SlotCredit = 42;

    // A satellite is faintest as it rises, when there is most to learn.
    private const double PassCredit = 65;

    // One that is known to be out has more to gain.
    private const double MostEarlyWhenOffDb = 1.4;
    private const double MostLateWhenOffDb = 0.25;

    // On a clean level, a small dither tells all there is to know at once. Both are per dB of noise in one second.
    private const double MostLossForNoise = 1.5;
    private const double WatchLossForNoise = 0.22;
    private const double LeastWatchLossDb = 0.011;
    private const double MostWatchLossDb = 0.05;

    // The dither rests in a beacon's pauses, and what that saves is spent in its bursts, up to this.
    private const double MostInBurstDb = 1.5;
    private const double PauseMemoryS = 25;

    private double _spent;
    private bool _hasCredit = true;
    private double _ageS;
    private double _activeShare = 1;

    /// <summary>The level is mostly noise or another transmitter, so the early spending is put off.</summary>
    public bool IsPutOff { get; set; }

    /// <summary>For a new target, or a signal that has just come on: what was spent so far cost no signal anything.</summary>
    public void Refund() => (_spent, _hasCredit) = (0, true);

    /// <summary>For a new signal.</summary>
    public void Restart()
    {
        _ageS = 0;
        IsPutOff = false;
    }

    public void Spend(double lossDb, double elapsedS, bool isPausing, bool isPass)
    {
        _activeShare = double.Lerp(_activeShare, isPausing ? 0 : 1, elapsedS / PauseMemoryS);
        _ageS += IsPutOff ? 0 : elapsedS;
        _spent += Math.Max(0, lossDb - AllowanceDb / _activeShare) * elapsedS;
        _hasCredit = _spent < (isPass ? PassCredit : SlotCredit);
    }

    /// <param name="doubtDb">The loss that the correction's error is expected to cause.</param>
    /// <param name="noiseDb">Of one second's mean.</param>
    /// <param name="offShare">From 0 where the mount may well be aligned, to 1 where it surely was not.</param>
    public double LossDb(double doubtDb, double noiseDb, double offShare)
    {
        bool isEarly = _ageS < EarlyS && !IsPutOff;
        double alignedDb = _hasCredit && !IsPutOff ? MostOnCreditDb : AllowanceDb;
        double affordableDb = double.Lerp(alignedDb, isEarly ? MostEarlyWhenOffDb : MostLateWhenOffDb, offShare);
        double leastDb = Math.Clamp(WatchLossForNoise * noiseDb, LeastWatchLossDb, MostWatchLossDb);
        double mostDb = Math.Clamp(MostLossForNoise * noiseDb, leastDb, affordableDb);
        double meanDb = Math.Clamp((isEarly ? EarlyLossForDoubt : LateLossForDoubt) * doubtDb, leastDb, mostDb);
        return Math.Min(MostInBurstDb, meanDb / _activeShare);
    }
}
