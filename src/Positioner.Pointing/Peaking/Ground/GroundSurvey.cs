using Positioner.Pointing.Peaking.Levels;
using Positioner.Pointing.Peaking.Scans;
using Positioner.Pointing.Readings;

namespace Positioner.Pointing.Peaking.Ground;

/// <summary>
/// Listens along the low part of a pass while its satellite is below the horizon. Whatever is heard then is on the ground, and
/// is mapped with a wide dither, which costs nothing yet.
/// </summary>
internal sealed class GroundSurvey
{
    private const int Capacity = 256;
    private const double BinS = 0.3;

    // Enough for UnmappedClutter to hear the point of rise, in case no map comes of this.
    private const int LevelsAtRise = 12;

    // With less time than this, the sweep tells more than those would.
    private const double HurriedS = 45;

    // A level that stands this far above the floor is a source.
    private const double LeastRiseDb = 0.8;
    private const double RiseSigmas = 2.5;

    // The quietest of many medians lies this far under the true floor.
    private const double QuietestSigmas = 0.8;
    private const double QuietestBinSigmas = 2.2;

    private const double DitherBeamwidths = 0.36;
    private const double FitEveryS = 2;
    private const double ArrivedBeamwidths = 0.08;

    // The listening ends this long before the satellite can be heard, and the beam is back this long before the pass.
    private const double UnheardSpareS = 0.5;
    private const double SpareS = 3;
    private const double LeastFreeS = 4;

    // A drive with a wider dead band is not where it is said to be.
    private const double MostDeadBandBeamwidths = 0.1;

    private readonly PeakingSettings _settings;
    private readonly QuietLevel _quiet;
    private readonly ReceiverDelay _delay;
    private readonly BeamHistory _history = new();
    private readonly LevelWindow _window = new() { BinS = BinS };
    private readonly BinRing _bins = new(Capacity);
    private readonly TrackSweep _sweep;
    private readonly TransmitterFit _fit;
    private readonly Dither _dither = new();
    private Leg _leg;
    private Moment _now;
    private int _levelsAtRise;
    private double _fittedAtS;
    private bool _hasHeardNothing;

    public GroundSurvey(PeakingSettings settings, QuietLevel quiet, ReceiverDelay delay)
    {
        _settings = settings;
        _quiet = quiet;
        _delay = delay;
        _sweep = new(settings);
        _fit = new(settings.BeamwidthDeg, _bins);
    }

    private enum Leg
    {
        AtRise,
        Sweep,
        Map,
        Back,
        Done,
    }

    /// <summary>The beam has left the point of rise.</summary>
    public bool IsAway => _leg is Leg.Sweep or Leg.Map or Leg.Back;

    /// <summary>Nothing was heard on the track that is not mapped.</summary>
    public bool IsComplete => _hasHeardNothing || _quiet.Mapped.IsKnown;

    private double NoiseDb => _window.Texture.NoiseDb;

    private double BinNoiseDb => NoiseDb * Math.Sqrt(Math.Min(1, _now.Agility.LevelIntervalS / BinS));

    private double FloorDb =>
        Math.Min(_quiet.Unmapped.QuietestDb + QuietestSigmas * NoiseDb, _sweep.QuietestDb + QuietestBinSigmas * BinNoiseDb);

    private bool HearsSource => _sweep.Loudest.LevelDb > FloorDb + Math.Max(LeastRiseDb, RiseSigmas * BinNoiseDb);

    private double DitherDeg => DitherBeamwidths * _settings.BeamwidthDeg;

    public void Reset()
    {
        _leg = Leg.AtRise;
        _levelsAtRise = 0;
        _hasHeardNothing = false;
        _sweep.Begin();
        _history.Clear();
        _window.Clear();
        _bins.Clear();
    }

    /// <summary>The time is up, or the levels have stopped.</summary>
    public void BreakOff() => _leg = IsAway ? Leg.Done : _leg;

    public void Add(in LevelReading level, bool isAtRise)
    {
        _levelsAtRise = isAtRise ? _levelsAtRise + 1 : 0;
        if (_leg is Leg.Sweep or Leg.Map && _history.Reaches(level.AtS) && _window.Gather(level, _history, _now))
        {
            _bins.Add(_window.Completed, _window.CompletedBeams);
            _sweep.Add(_window.Completed.LevelDb, _window.CompletedBeam(_delay.Choice));
        }
    }

    /// <summary>One tick. Returns the offset from the point of rise.</summary>
    public BeamOffset Step(in Moment now, in ComingPass pass)
    {
        _now = now;
        _history.Add(now.NowS, now.Beam);
        double returnS = SpareS + now.Agility.AnyWay.TravelS(now.Beam.LengthDeg + DitherDeg);
        double freeS = Math.Min(pass.LeftS - UnheardSpareS, pass.WaitS - returnS);
        switch (_leg)
        {
            case Leg.AtRise:
                _leg = MayBegin(freeS) ? Leg.Sweep : Leg.AtRise;
                return default;
            case Leg.Sweep when freeS > 0:
                return Sweep(pass);
            case Leg.Sweep:
                EndSweep(hasTimeToMap: false);
                return default;
            case Leg.Map when freeS > 0:
                return Map();
            case Leg.Map:
                Conclude();
                _leg = Leg.Back;
                return default;
            default:
                bool isBack = now.Beam.LengthDeg < ArrivedBeamwidths * _settings.BeamwidthDeg + now.Agility.DeadBandDeg;
                _leg = isBack || _leg == Leg.Done ? Leg.Done : Leg.Back;
                return default;
        }
    }

    private bool MayBegin(double freeS)
    {
        bool isAble = _now.Agility.DeadBandDeg < MostDeadBandBeamwidths * _settings.BeamwidthDeg && freeS > LeastFreeS;
        bool isHurried = freeS < HurriedS && _levelsAtRise > 0 && double.IsFinite(FloorDb);
        return _settings.SearchRadiusDeg > 0 && isAble && (isHurried || _levelsAtRise >= LevelsAtRise);
    }

    private BeamOffset Sweep(in ComingPass pass)
    {
        var scan = _sweep.Step(_now, pass);
        if (_sweep.IsClear || (_sweep.HasCoveredTrack && HearsSource))
        {
            EndSweep(hasTimeToMap: true);
        }

        return scan;
    }

    private void EndSweep(bool hasTimeToMap)
    {
        _leg = Leg.Back;
        if (!HearsSource)
        {
            _hasHeardNothing = _sweep.HasCoveredTrack;
            return;
        }

        _quiet.Unmapped.Locate(_now.Target.Frame.Toward(_sweep.Loudest.At), _sweep.Loudest.LevelDb);
        if (hasTimeToMap)
        {
            _leg = Leg.Map;
            _fit.Begin(_sweep.Loudest.At, _sweep.Loudest.LevelDb, FloorDb);
            _dither.Restart();
            _fittedAtS = _now.NowS;
        }
    }

    private BeamOffset Map()
    {
        if (_now.NowS > _fittedAtS + FitEveryS)
        {
            _fittedAtS = _now.NowS;
            _fit.Improve(_delay.Choice);
        }

        _dither.AmplitudeDeg = DitherDeg;
        _dither.PeriodS = DitherChoice.ProbePeriodS(DitherDeg, _now.Agility);
        return _fit.At.AtMost(_settings.SearchRadiusDeg) + _dither.Step(_now);
    }

    // A steady source shows the receiver's delay far better than the satellite will. The map and the delay each mend the other.
    private void Conclude()
    {
        _fit.Improve(_delay.Choice);
        WeighDelays(newShare: 0);
        WeighDelays(newShare: 1);
        _quiet.Mapped.Take(_fit.Transmitter(_now.Target.Frame, BinNoiseDb, NoiseDb));
    }

    private void WeighDelays(double newShare)
    {
        Span<double> chiSquares = stackalloc double[ReceiverDelay.Count];
        for (int delay = 0; delay < chiSquares.Length; delay++)
        {
            chiSquares[delay] = _fit.ChiSquare(delay, _delay.Choice);
        }

        _delay.Weigh(chiSquares, withoutPointing: double.PositiveInfinity, newShare, _now.Agility.LevelIntervalS);
        _fit.Improve(_delay.Choice);
    }
}
