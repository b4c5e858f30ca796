using Positioner.Pointing.Peaking.Belief;
using Positioner.Pointing.Peaking.Ground;
using Positioner.Pointing.Peaking.Levels;

namespace Positioner.Pointing.Peaking.Review;

/// <summary>
/// Reads the last minutes' levels again, with all that has since been learnt of the fading and the receiver. A sighting is made at
/// once, and so must distrust a rough level that it does not yet understand. A review takes an earlier belief, gives it better
/// sightings of the same levels, and puts the result in the belief's place. So no level counts twice.
/// </summary>
internal sealed class Hindsight
{
    private const int LeastSamples = 16;

    // Reviews come this often at first, and later after this share of the time that they cover.
    private const double ShortestIntervalS = 5;
    private const double IntervalShare = 0.08;

    // Each sighting takes a stretch of at least this.
    private const double StretchS = 6;
    private const int StretchSamples = 6;

    // A stretch is read for the last time while it is still well inside the record.
    private const double OpenShare = 0.7;

    // A review that puts the peak well within this outweighs a steep slope in the newest levels, for this long.
    private const double NearPeakBeamwidths = 0.85;
    private const double SureSigmas = 1.5;
    private const double FreshS = 40;

    private readonly double _beamwidthDeg;
    private readonly OffsetBelief _belief;
    private readonly OffsetBelief _earlier;
    private readonly OffsetBelief _reviewed;
    private readonly BinRing _record = new(ReviewSamples.Capacity);
    private readonly ReviewSamples _samples;
    private readonly ReviewFit _fit;
    private readonly FadingStudy _study;

    // The earlier belief holds the levels up to this time. NaN while it is yet to be taken.
    private double _earlierAtS = double.NaN;
    private double _dueAtS;
    private bool _isStudying;
    private double _nearPeakAtS;

    public Hindsight(PeakingSettings settings, OffsetBelief belief, ReceiverDelay delay)
    {
        _beamwidthDeg = settings.BeamwidthDeg;
        _belief = belief;
        _earlier = new(settings, platformMoves: false);
        _reviewed = new(settings, platformMoves: false);
        _earlier.Reset();
        _reviewed.Reset();
        _samples = new(_beamwidthDeg);
        _fit = new(_samples);
        _study = new(_samples, _fit, delay);
    }

    public NoiseSpectrum Spectrum { get; } = new();

    /// <summary>The last minutes' levels have no steep slope.</summary>
    public bool FindsNoSlope(double nowS) => nowS - _nearPeakAtS < FreshS;

    /// <summary>Forgets the levels so far, which belong to another place or another signal.</summary>
    public void Restart()
    {
        _record.Clear();
        _study.Reset();
        Spectrum.Forget();
        _dueAtS = double.NegativeInfinity;
        Close();
    }

    /// <summary>Lets the belief stand as it is. The levels so far will only teach of the fading.</summary>
    public void Close()
    {
        _nearPeakAtS = double.NegativeInfinity;
        _earlierAtS = double.NaN;
        _isStudying = false;
    }

    /// <param name="beams">As the <see cref="BeamHistory"/> has them.</param>
    public void Keep(in LevelBin bin, ReadOnlySpan<BeamOffset> beams, in Moment now) =>
        _record.Add(bin, beams, _belief.Correction(now.Target) - _belief.Jumps);

    /// <summary>Begins a review, if one is due. Call it just after a sighting, so that the next one has only new levels.</summary>
    public void Review(in SilenceThreshold silence, in Reception reception, in Moment now)
    {
        if (_isStudying || double.IsNaN(_earlierAtS) || now.NowS < _dueAtS)
        {
            return;
        }

        // After a long silence, the belief holds levels that a review no longer has.
        bool hasOverflowed = _record.Count == ReviewSamples.Capacity && _record[0].AtS > _earlierAtS + StretchS;
        if (hasOverflowed || now.NowS - _earlierAtS > ReviewSamples.LongestS)
        {
            Close();
            return;
        }

        _samples.Take(_record, silence, _belief, reception, now.NowS);
        if (_samples.Count >= LeastSamples)
        {
            _isStudying = true;
            _dueAtS = now.NowS + Math.Max(ShortestIntervalS, IntervalShare * _samples.SpanS);
            _study.Begin();
        }
    }

    public void Step(in Moment now)
    {
        if (double.IsNaN(_earlierAtS))
        {
            _earlier.CopyFrom(_belief, now.Target);
            _earlierAtS = now.NowS;
        }

        if (_isStudying && !_study.Step())
        {
            _isStudying = false;
            Conclude(now);
        }
    }

    private void Conclude(in Moment now)
    {
        _fit.Settle(_study.Likeliest);
        Spectrum.Learn(_fit);
        var (error, noise) = _fit.Sight(0, _samples.Count);
        bool isNearPeak = error.LengthDeg + SureSigmas * Math.Sqrt(noise.Trace) < NearPeakBeamwidths;
        _nearPeakAtS = isNearPeak ? now.NowS : double.NegativeInfinity;
        Replay(now);
    }

    private void Replay(in Moment now)
    {
        var timesS = _samples.TimesS;
        int first = timesS.BinarySearch(_earlierAtS) is var found && found < 0 ? ~found : found + 1;
        if (timesS.Length - first < StretchSamples)
        {
            return;
        }

        _reviewed.CopyFrom(_earlier, now.Target);
        double reviewedAtS = _earlierAtS;
        while (first < timesS.Length)
        {
            int end = StretchEnd(first);
            Measure(first, end, timesS[end - 1] - reviewedAtS);
            reviewedAtS = timesS[end - 1];
            if (IsAboutToBeForgotten(timesS[first], now.NowS))
            {
                _earlier.CopyFrom(_reviewed, now.Target);
                _earlierAtS = reviewedAtS;
            }

            first = end;
        }

        _reviewed.Age(now.NowS - reviewedAtS, now.Target);
        _belief.CopyFrom(_reviewed, now.Target);
    }

    private bool IsAboutToBeForgotten(double atS, double nowS) =>
        nowS - atS > OpenShare * ReviewSamples.LongestS
        || atS < _record[Math.Max(0, _record.Count - (int)(OpenShare * ReviewSamples.Capacity))].AtS;

    // The last stretch takes the samples that are too few for another.
    private int StretchEnd(int first)
    {
        var timesS = _samples.TimesS;
        int end = first + StretchSamples;
        while (end < timesS.Length && timesS[end] - timesS[first] < StretchS)
        {
            end++;
        }

        return timesS.Length - end < StretchSamples ? timesS.Length : end;
    }

    private void Measure(int first, int end, double elapsedS)
    {
        var aims = _samples.Aims[first..end];
        BeamOffset centre = default;
        foreach (var aim in aims)
        {
            centre += aim.Beam * (1.0 / aims.Length);
        }

        var middle = aims[aims.Length / 2];
        var (error, noise) = _fit.Sight(first, end);
        _reviewed.Age(elapsedS, middle.Target);
        _reviewed.Measure(
            middle.Target,
            middle.Target,
            middle.Believed + error * _beamwidthDeg - centre,
            noise * (_beamwidthDeg * _beamwidthDeg) + MappedClutter.PullNoise(middle.PullDeg),
            OffsetBelief.LongestStepBeamwidths * _beamwidthDeg,
            centre
        );
    }
}
