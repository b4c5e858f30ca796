using Positioner.Pointing.Mounts;
using Positioner.Pointing.Readings;

namespace Positioner.Pointing.Peaking;

/// <summary>Joins late level readings to where the beam was, runs the chosen method, and gives the offset to aim by.</summary>
internal sealed class Peaker
{
    private const double AgeingS = 0.1;
    private const double SilenceS = 1;
    private readonly PeakingSettings _settings;
    private readonly MountLimits _limits;
    private readonly CorrectionFilter _filter;
    private readonly BeamHistory _history = new();
    private readonly IPeakingMethod? _method;
    private TargetGeometry _target;
    private double _heardAtS = double.NegativeInfinity;
    private double _intervalS = 0.05;
    private double _agedAtS = double.NaN;
    private double _sigmaDeg;
    private bool _isActive;

    public Peaker(PeakingSettings settings, MountLimits limits, bool platformMoves)
    {
        (_settings, _limits, IsEnabled) = (settings, limits, settings.Enabled);
        _filter = new(settings.BeamwidthDeg, settings.MaxCorrectionDeg, platformMoves);
        _method = settings.Method switch
        {
            PeakingMethod.Gradient => new GradientPeaking(settings, _filter, _history),
            PeakingMethod.StepTrack => new StepTrack(settings),
            _ => null,
        };
        Reset();
    }

    public bool IsEnabled { get; set; }

    /// <summary>The dither or search offset at the start and the end of this tick.</summary>
    public (BeamOffset Now, BeamOffset Next) Scan { get; private set; }

    public PeakingStage Stage =>
        !IsEnabled
            ? PeakingStage.Off
            : _method?.Stage ?? (_isActive && _sigmaDeg < _settings.BeamwidthDeg / 10 ? PeakingStage.Locked : PeakingStage.Waiting);

    // Step-track has no dither apart from its correction: where it stands is all that it knows.
    public PeakingState State =>
        _method is StepTrack
            ? new(Stage, Scan.Next, SigmaDeg: double.NaN)
            : new(Stage, Correction(_target), _sigmaDeg, _filter.TimeErrorS, _filter.HeadingBiasDeg, Scan.Next.LengthDeg);

    public BeamOffset Correction(in TargetGeometry target) => _filter.Correction(target);

    public void Reset()
    {
        _filter.Reset();
        _method?.Reset();
        _history.Clear();
        (Scan, _agedAtS, _isActive) = (default, double.NaN, false);
    }

    public void Observe(in LevelReading reading)
    {
        if (_method is not null && Hear(reading.AtS, out var beam))
        {
            _method.Add(beam, reading.LevelDb + (beam.RangeKm is > 0 and < double.MaxValue ? 20 * Math.Log10(beam.RangeKm) : 0));
        }
    }

    public void Observe(in FeedReading reading)
    {
        if (_method is null && Hear(reading.AtS, out var beam))
        {
            // Here the history is relative to the uncorrected target, since the correction changes with every reading.
            var error = beam.Offset + reading.Source.TurnedTo(beam.AntennaRight) - Correction(_target);
            _filter.Refine(_target, error, reading.VarianceDeg2);
        }
    }

    /// <param name="beam">Where the beam is now, against the uncorrected target.</param>
    /// <param name="canPeak">The mount is on a target that is up.</param>
    public void Step(double atS, in TargetGeometry target, in BeamSample beam, bool canPeak)
    {
        double nowS = beam.AtS;
        _target = target;
        _isActive = IsEnabled && canPeak && nowS - _heardAtS < Math.Max(SilenceS, 4 * _intervalS) + 2;
        if (IsEnabled && canPeak && !(nowS - _agedAtS < AgeingS))
        {
            _filter.Age(double.IsNaN(_agedAtS) ? 0 : nowS - _agedAtS, target);
            (_agedAtS, _sigmaDeg) = (nowS, _filter.SigmaDeg(target));
        }

        if (!_isActive)
        {
            _method?.Pause(nowS);
            _history.Clear();
            Scan = default;
            return;
        }

        _history.Add(_method is null ? beam : beam with { Offset = beam.Offset - Correction(target) });
        var stage = Stage;
        var next = _method?.Step(nowS, atS, target, Agility(target)) ?? default;

        // A jump is a move to make, not a rate to feed forward.
        bool jumped = Stage != stage || (next - Scan.Next).LengthDeg > _limits.Azimuth.MaxSpeedDegS * (atS - nowS);
        Scan = (jumped ? next : Scan.Next, next);
    }

    private bool Hear(double atS, out BeamSample beam)
    {
        beam = default;
        if (atS < _heardAtS)
        {
            return false;
        }

        _intervalS += double.IsInfinity(_heardAtS) ? 0 : 0.2 * (Math.Clamp(atS - _heardAtS, 0.001, 4 * _intervalS + 0.1) - _intervalS);
        _heardAtS = atS;
        return _isActive && _history.TryFind(atS, out beam);
    }

    // High up, the azimuth axis must turn far to move the beam a little. Some of each limit is left for the target's own motion.
    private Agility Agility(in TargetGeometry target)
    {
        double reach = Math.Max(0.2, target.Frame.CosElevation);
        return new(
            0.75 * Math.Min(_limits.Azimuth.MaxSpeedDegS * reach, _limits.Elevation.MaxSpeedDegS),
            0.8 * Math.Min(_limits.Azimuth.MaxAccelDegS2 * reach, _limits.Elevation.MaxAccelDegS2),
            _intervalS
        );
    }
}
