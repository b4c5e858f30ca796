using Positioner.Pointing.Geometry;
using Positioner.Pointing.Mounts;
using Positioner.Pointing.Peaking;
using Positioner.Pointing.Platform.Geomagnetism;
using Positioner.Pointing.Readings;
using Positioner.Pointing.Targets;

namespace Positioner.Drivers.Simulation;

/// <summary>The levels of a multi-feed antenna at one time, in the order of its feeds.</summary>
public delegate void FeedLevelsHandler(double atS, ReadOnlySpan<double> levelsDb);

/// <summary>A station and its sky as they really are. The controller meets it only through the driver interfaces.</summary>
public sealed class SimulatedWorld
{
    private const double LongestBacklogS = 1;

    // A receiver that averages, or that must find its lock, listens this often between its levels.
    private const double ListenS = 0.05;
    private const double TravelStepS = 0.2;
    private readonly Truth _truth;
    private readonly Site _configuredSite;
    private readonly Func<double, Instant> _utcAt;
    private readonly BeamOffset _sourceOffset;
    private readonly Kinematics _platform;
    private readonly double[] _feedLevelsDb;
    private readonly Queue<LevelReading> _inReceiver = new(1024);
    private double _startS = double.NaN;
    private double _travelledAtS = double.NegativeInfinity;
    private double _nextLevelS;
    private double _listenedAtS = double.NegativeInfinity;

    /// <param name="utcAt">The true UTC at a monotonic time.</param>
    public SimulatedWorld(Truth truth, Site site, Func<double, Instant> utcAt)
    {
        _truth = truth;
        _configuredSite = site;
        _utcAt = utcAt;
        Site = site;

        var random = Seeded(truth.Seed);
        _sourceOffset = BeamOffset.Polar(truth.SourceOffsetDeg, Math.Tau * random.NextDouble());
        _feedLevelsDb = new double[truth.Signal.Feeds.Count];
        Receiver = new(truth.Signal, new(random.Next()));
        AttitudeSensor = truth.Motion is null || truth.Imu is not null ? null : new(truth.AttitudeSensor, truth.Motion, new(random.Next()));
        Mount = new(truth, Advance);
        _platform = new(truth.Motion, truth.Travel, truth.HeightM);
        Gnss = new() { Truth = truth.Gnss, Random = new(random.Next()) };
        Imu = truth.Imu is { } imu
            ? new(imu, _platform, WorldMagneticModel.At(site, WorldMagneticModel.EpochYear), new(random.Next()))
            : null;
        PolarisationDrive = truth.Polarisation is { } feed
            ? new(truth with { Azimuth = feed, Elevation = feed with { StartDeg = feed.Limits.Clamp(0) } }, _ => { })
            : null;
    }

    public SimulatedMount Mount { get; }

    public SimulatedReceiver Receiver { get; }

    public SimulatedAttitudeSensor? AttitudeSensor { get; }

    public SimulatedImu? Imu { get; }

    public SimulatedGnss Gnss { get; }

    /// <summary>Its azimuth is the polarisation axis.</summary>
    public SimulatedMount? PolarisationDrive { get; }

    /// <summary>Where the axes really are, with the elevation as the beam's.</summary>
    public AxisPose BeamPose => Mount.TruePose with { ElDeg = Mount.TruePose.ElDeg + _truth.DishOffsetDeg };

    /// <summary>Where the station really is.</summary>
    public Site Site { get; private set; }

    public bool SignalIsSilent { get; set; }

    public ReadingBuffer<LevelReading> Levels { get; } = new();

    public FeedLevelsHandler? FeedLevels { get; set; }

    /// <summary>What transmits, as the elements describe it.</summary>
    public Func<ITarget?> Source { get; set; } = () => null;

    public double NowS { get; private set; }

    /// <summary>Neighbouring seeds give related first numbers, so the seed is scrambled.</summary>
    public static Random Seeded(int seed) => new((int)((uint)seed * 2654435761u >> 1));

    /// <summary>Where the source really is against the real beam, right and up; null while it is down.</summary>
    public BeamOffset? SourceOffAxis() => TryLocate(out var offAxis, out _) ? offAxis : null;

    /// <summary>Where the real beam points.</summary>
    public SkyDirection Beam() => SkyDirection.FromNed(BaseToSky().Apply(_truth.Alignment.Beam(BeamPose)));

    public Rotation BaseToSky() => _truth.Motion?.At(NowS - _startS).ToRotation() ?? Rotation.Identity;

    /// <summary>How far the real feed is turned from a geostationary source's polarisation, with an offset added to that.</summary>
    public double? SkewErrorDeg(double offsetDeg)
    {
        if (PolarisationDrive is null || Source() is not GeoTarget slot || !slot.TryLook(default, Site, out var look))
        {
            return null;
        }

        var alignment = _truth.Alignment;
        var feed = new Attitude(
            BeamPose.AzDeg + alignment.AzZeroDeg,
            BeamPose.ElDeg + alignment.ElZeroDeg,
            PolarisationDrive.TruePose.AzDeg
        );
        var feedToSky = BaseToSky() * new Attitude(0, alignment.TiltPitchDeg, alignment.TiltRollDeg).ToRotation() * feed.ToRotation();
        var probe = SkyFrame.Facing(look.Direction.ToNed()).Across(feedToSky.Apply(new(0, 0, -1)));
        return Math.IEEERemainder(Angle.Atan2Deg(probe.RightDeg, probe.UpDeg) - GeoTarget.SkewDeg(look, Site) - offsetDeg, 180);
    }

    private bool TryLocate(out BeamOffset offAxis, out double rangeLossDb)
    {
        offAxis = default;
        rangeLossDb = 0;
        if (
            Source() is not { } source
            || !source.TryLook(_utcAt(NowS).AddSeconds(_truth.ElementsLateS), Site, out var look)
            || look.Direction.ElDeg < 0
        )
        {
            return false;
        }

        var ned = SkyFrame.Facing((_truth.Refraction ? Refraction.Apparent(look.Direction) : look.Direction).ToNed()).Toward(_sourceOffset);
        offAxis = OffAxis(ned);
        rangeLossDb = source is SatelliteTarget satellite
            ? 20 * Math.Log10(look.RangeKm / Math.Max(100, MadeUpPass.AltitudeKm(satellite.Elements.MeanMotionRevDay)))
            : 0;
        return true;
    }

    private BeamOffset OffAxis(Vector3d ned)
    {
        var inBase = _truth.Motion?.At(NowS - _startS).ToRotation().Inverse().Apply(ned) ?? ned;
        var frame = SkyFrame.Facing(_truth.Alignment.Beam(BeamPose));
        return frame.OffsetOf(inBase) * (BeamPose.ElDeg > 90 ? -1 : 1);
    }

    private void Advance(double nowS)
    {
        NowS = nowS;
        _startS = double.IsNaN(_startS) ? nowS : _startS;
        if (_truth.Travel != default && nowS >= _travelledAtS + TravelStepS)
        {
            _travelledAtS = nowS;
            Site = _truth.Travel.SiteAt(_configuredSite, nowS - _startS);
        }

        Gnss.Advance(nowS, nowS - _startS, Site, _platform, _utcAt);
        Imu?.Advance(_startS, nowS - _startS);
        AttitudeSensor?.Advance(_startS, nowS - _startS);
        bool levelIsDue = nowS + 1e-6 >= _nextLevelS;
        bool listensBetween = _truth.Signal.Receiver is { AverageS: > 0 } or { LockSnrDb: not null };
        if (levelIsDue || (listensBetween && nowS + 1e-6 >= _listenedAtS + ListenS))
        {
            _listenedAtS = nowS;
            Receiver.Listen(nowS - _startS, WantedPower(default), OtherPower(default));
        }

        if (levelIsDue)
        {
            _nextLevelS = (nowS - _nextLevelS > LongestBacklogS ? nowS : _nextLevelS) + 1 / _truth.Signal.RateHz;
            Measure();
        }

        while (_inReceiver.TryPeek(out var level) && level.AtS <= nowS + 1e-6)
        {
            _inReceiver.Dequeue();
            if (!SignalIsSilent)
            {
                Levels.Add(level);
            }
        }
    }

    private void Measure()
    {
        _inReceiver.Enqueue(new(NowS + _truth.Signal.DelayS, Receiver.LevelDb()) { Locked = Receiver.IsLocked });
        for (int i = 0; i < _feedLevelsDb.Length; i++)
        {
            var feed = _truth.Signal.Feeds[i];
            _feedLevelsDb[i] = Receiver.LevelDb(WantedPower(feed) + OtherPower(feed));
        }

        FeedLevels?.Invoke(NowS, _feedLevelsDb);
    }

    private double WantedPower(BeamOffset feed) =>
        TryLocate(out var offAxis, out double rangeLossDb)
            ? Receiver.WantedPower(NowS - _startS, rangeLossDb + Receiver.LossDb((offAxis - feed).LengthDeg))
            : 0;

    private double OtherPower(BeamOffset feed)
    {
        double sum = 0;
        for (int i = 0; i < _truth.Signal.Others.Count; i++)
        {
            var other = _truth.Signal.Others[i];
            bool isOn = NowS - _startS < other.UntilS;
            sum += isOn ? Receiver.OtherPower(other, (OffAxis(other.Direction.ToNed()) - feed).LengthDeg) : 0;
        }

        return sum;
    }
}
