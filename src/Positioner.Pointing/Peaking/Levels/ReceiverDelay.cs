namespace Positioner.Pointing.Peaking.Levels;

/// <summary>How much later than configured the levels come: the likeliest of a few choices, by how well each explains them.</summary>
internal sealed class ReceiverDelay
{
    public const int Count = 10;

    // Most receivers are late by about this. One that averages without saying so is later by half its interval, or by more.
    private const double UsualS = 0.1;
    private const double UsualSpreadS = 0.2;
    private const double AveragingOdds = 0.5;
    private const double AveragingSpreadS = 0.2;

    // Evidence beyond this many nats is not kept, so that a changed receiver is soon learnt again.
    private const double MostEvidence = 12;

    // Fading is never whitened perfectly, so a fit overstates its evidence.
    private const double FitTrust = 0.5;
    private const double LeastExplained = 9;

    // The best of the choices leads a review's others by this much by chance.
    private const double LuckyNats = 1.5;
    private const double ReviewTrust = 0.6;

    private const double UnaveragedS = 0.15;

    // An average over a whole period leaves nothing of a swing.
    private const double MostTurns = 0.95;

    // It is known once every choice that is further off than this is less likely by this much.
    private const double HarmlessErrorS = 0.2;
    private const double SureNats = 7;
    private readonly double[] _remembered = new double[Count];
    private readonly double[] _trusted = new double[Count];
    private readonly double[] _fitted = new double[Count];
    private readonly double[] _reviewed = new double[Count];
    private int _trustedChoice;

    public static ReadOnlySpan<double> ChoicesS => [0, 0.05, 0.11, 0.19, 0.29, 0.42, 0.58, 0.8, 1.1, 1.5];

    public int Choice { get; private set; }

    public bool IsKnown { get; private set; }

    public double Seconds => ChoicesS[Choice];

    /// <summary>How long a level is taken to be averaged over. A delay beyond the usual most often comes of averaging.</summary>
    public static double AveragedS(int choice, double toldS) => double.Hypot(toldS, Math.Max(0, ChoicesS[choice] - UnaveragedS));

    /// <summary>The share of a swing that is left in the averaged level.</summary>
    public double Response(double periodS, double toldS)
    {
        double turns = Math.Min(MostTurns, AveragedS(Choice, toldS) / periodS);
        return turns == 0 ? 1 : double.SinPi(turns) / (Math.PI * turns);
    }

    /// <summary>Keeps what is known now, for <see cref="GoBack"/>.</summary>
    public void Trust()
    {
        _remembered.CopyTo(_trusted, 0);
        _trustedChoice = Choice;
    }

    /// <summary>Forgets what was learnt since. Noise, or the step of a signal that comes on, can seem to show any delay.</summary>
    public void GoBack()
    {
        _trusted.CopyTo(_remembered, 0);
        Array.Clear(_reviewed);
        Array.Clear(_fitted);
        Choice = _trustedChoice;
        IsKnown = false;
    }

    /// <param name="chiSquares">The misfit of the whole window under each choice.</param>
    /// <param name="withoutPointing">Its misfit if the level did not depend on the pointing at all.</param>
    /// <param name="newShare">The share of a full window that is new since the last time.</param>
    public void Weigh(ReadOnlySpan<double> chiSquares, double withoutPointing, double newShare, double levelIntervalS)
    {
        double leastChiSquare = Least(chiSquares);

        // Where no choice explains much, the best would only be the luckiest.
        double trust = withoutPointing - leastChiSquare > LeastExplained ? FitTrust : 0;
        double leastRemembered = double.PositiveInfinity;
        for (int i = 0; i < Count; i++)
        {
            double against = trust * (chiSquares[i] - leastChiSquare) / 2;
            _fitted[i] = PriorCost(ChoicesS[i], levelIntervalS) + _remembered[i] + against;
            _remembered[i] += newShare * against;
            leastRemembered = Math.Min(leastRemembered, _remembered[i]);
        }

        for (int i = 0; i < Count; i++)
        {
            _remembered[i] = Math.Min(_remembered[i] - leastRemembered, MostEvidence);
        }

        Choose();
    }

    /// <summary>Takes what a review says of each choice, as minus its log evidence, in place of what the last one said.</summary>
    public void Review(ReadOnlySpan<double> costs)
    {
        double leastCost = Least(costs);
        for (int i = 0; i < Count; i++)
        {
            _reviewed[i] = Math.Min(MostEvidence, ReviewTrust * Math.Max(0, costs[i] - leastCost - LuckyNats));
        }

        Choose();
    }

    private static double PriorCost(double delayS, double levelIntervalS)
    {
        double prompt = Math.Exp(-Math.Abs(delayS - UsualS) / UsualSpreadS);
        double averaging = AveragingOdds * Math.Exp(-Math.Abs(delayS - UsualS - levelIntervalS / 2) / AveragingSpreadS);
        return -Math.Log(prompt + averaging);
    }

    private static double Least(ReadOnlySpan<double> values)
    {
        double least = double.PositiveInfinity;
        foreach (double value in values)
        {
            least = Math.Min(least, value);
        }

        return least;
    }

    private void Choose()
    {
        for (int i = 0; i < Count; i++)
        {
            Choice = Cost(i) < Cost(Choice) ? i : Choice;
        }

        IsKnown = true;
        for (int i = 0; i < Count; i++)
        {
            IsKnown &= Math.Abs(ChoicesS[i] - Seconds) < HarmlessErrorS || Cost(i) > Cost(Choice) + SureNats;
        }
    }

    private double Cost(int choice) => _fitted[choice] + _reviewed[choice];
}
