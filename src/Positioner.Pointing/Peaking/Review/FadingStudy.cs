using Positioner.Pointing.Peaking.Levels;

namespace Positioner.Pointing.Peaking.Review;

/// <summary>
/// Learns the fading, with a tumble and without, keeps the likelier, and weighs the receiver's delays by it. It works in steps so
/// short that none holds up a tick.
/// </summary>
internal sealed class FadingStudy(ReviewSamples samples, ReviewFit fit, ReceiverDelay delay)
{
    // The best of a few hundred rates explains this many nats by chance.
    private const double ChanceNats = 5;
    private const double SureNats = 20;
    private const int SamplesForTumble = 28;

    // With no more of a slope than this under any delay, the best of them would only be the luckiest.
    private const double SlopeChiSquare = 14;

    // The rates are scanned again once this share of the samples' time is new.
    private const double NewShareForScan = 0.2;

    private readonly ModelClimb _plain = new(samples, fit);
    private readonly ModelClimb _tumbling = new(samples, fit);
    private readonly RhythmScan _scan = new(samples, fit);
    private readonly double[] _delayCosts = new double[ReceiverDelay.Count];
    private Task _task;
    private int _rank;
    private int _delaysTried;
    private bool _showsSlope;
    private double _scannedUpToS;

    private enum Task
    {
        ClimbPlain,
        Scan,
        TryRates,
        ClimbTumbling,
        TryDelays,
        Done,
    }

    public FadingModel Likeliest => TumbleLeadNats > ChanceNats ? _tumbling.Best : _plain.Best;

    private double TumbleLeadNats => _tumbling.Best.Tumbles && samples.Count >= SamplesForTumble ? _plain.Cost - _tumbling.Cost : 0;

    public void Reset()
    {
        _plain.Reset();
        _tumbling.Reset();
        _scannedUpToS = double.NegativeInfinity;
    }

    /// <summary>After the samples have been taken.</summary>
    public void Begin()
    {
        fit.Begin();
        _plain.Begin();
        _tumbling.Begin();
        _task = Task.ClimbPlain;
        _delaysTried = 0;
        _showsSlope = false;
    }

    /// <summary>False when it is done.</summary>
    public bool Step()
    {
        _task = _task switch
        {
            Task.ClimbPlain => _plain.Step() ? Task.ClimbPlain : BeginScanIfDue(),
            Task.Scan => _scan.Step() ? Task.Scan : Task.TryRates,
            Task.TryRates => TryNextRate() ? Task.TryRates : Task.ClimbTumbling,
            Task.ClimbTumbling => _tumbling.Best.Tumbles && _tumbling.Step() ? Task.ClimbTumbling : Task.TryDelays,
            _ => TryNextDelay() ? Task.TryDelays : Task.Done,
        };
        return _task != Task.Done;
    }

    private Task BeginScanIfDue()
    {
        bool isDue = samples.TimesS[^1] - _scannedUpToS > NewShareForScan * samples.SpanS;
        if (samples.Count < SamplesForTumble || !isDue || TumbleLeadNats > SureNats)
        {
            return TumbleLeadNats > 0 ? Task.ClimbTumbling : Task.TryDelays;
        }

        _scannedUpToS = samples.TimesS[^1];
        _rank = 0;
        fit.Try(_plain.Best);
        _scan.Begin();
        return Task.Scan;
    }

    // Under a tumble, the newest levels alone may never show a delay. A wrong one hides the slope, which then passes for the peak.
    private bool TryNextDelay()
    {
        samples.Assume(_delaysTried);
        _delayCosts[_delaysTried++] = fit.Try(Likeliest);
        _showsSlope |= fit.PeakChiSquare > SlopeChiSquare;
        if (_delaysTried < _delayCosts.Length)
        {
            return true;
        }

        if (_showsSlope)
        {
            delay.Review(_delayCosts);
        }

        samples.Assume(delay.Choice);
        return false;
    }

    // After the peaks comes half the rate of the first, which may have been a harmonic.
    private bool TryNextRate()
    {
        double hz = _rank < RhythmScan.Peaks ? _scan.PeakHz(_rank) : _scan.PeakHz(0) / 2;
        if (hz > 0 && !_tumbling.Best.Tumbles)
        {
            _tumbling.Adopt(FadingModel.Usual with { TumbleHz = hz });
        }
        else if (hz > 0)
        {
            _tumbling.Offer(_tumbling.Best with { TumbleHz = hz });
        }

        return _rank++ < RhythmScan.Peaks;
    }
}
