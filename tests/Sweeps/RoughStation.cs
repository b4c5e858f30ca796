using System.Text;
using Positioner.Controller.Configuration;
using Positioner.Controller.Simulation;
using Positioner.Drivers.Simulation;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Mounts;
using Positioner.Pointing.Peaking;
using Positioner.Pointing.Targets;

namespace Positioner.TestSupport;

/// <summary>A station drawn from a seed, with any mix of what makes real signals rough, as a scenario.</summary>
internal sealed class RoughStation
{
    public const double OutBeamwidths = 0.4;

    /// <summary>The time that a misaligned mount is given, from when its signal comes on.</summary>
    public const double SettleS = 120;
    private const double LockSnrDb = 3;
    private const double MostLeanDeg = 4;
    private const double QuickRateHz = 4;
    private const double RoughnessOdds = 0.25;
    private const double GeoDurationS = 480;
    private const double RiseS = 100;
    private static readonly Instant Start = Instant.Parse("2026-01-01");
    private readonly Dice _dice;
    private readonly Site _site;
    private readonly MountGeometry _geometry;
    private readonly StringBuilder _signal = new();
    private readonly StringBuilder _others = new();
    private readonly List<string> _roughness = [];
    private readonly string _target;
    private readonly string _mount;
    private readonly string _misalignment;
    private readonly double _configuredBeamwidthDeg;
    private ITarget _source = BodyTarget.Sun;
    private double _toldAverageMs;

    /// <param name="fadingFile">A recorded pass, with its level in the column tile_dbm.</param>
    /// <param name="geometry">As in <c>mount.geometry</c>.</param>
    public RoughStation(int seed, string fadingFile, string geometry = "az-el")
    {
        Seed = seed;
        _dice = new(seed);
        _site = new(_dice.Between(-60, 60), _dice.Between(-180, 180), 0);
        BeamwidthDeg = _dice.LogBetween(1, 40);
        _configuredBeamwidthDeg = BeamwidthDeg * _dice.Between(0.9, 1.1);
        RateHz = _dice.LogBetween(1, 20);
        NoiseDb = _dice.Between(0.1, 1.5);
        SnrDb = _dice.Between(12, 40);
        IsLeo = _dice.Happens(0.5);
        _geometry = geometry switch
        {
            "x-y" => MountGeometry.XYNorthSouth,
            "polar" => MountGeometry.Polar(_site.LatitudeDeg),
            _ => default,
        };
        _mount = DrawMount();
        _target = IsLeo ? DrawPass() : DrawSlot();
        double outAngleRad = _dice.Between(0, Math.Tau);
        DrawReceiver();
        DrawSource(fadingFile);
        _misalignment = Misalignment(outAngleRad);
    }

    public int Seed { get; }

    public double BeamwidthDeg { get; }

    public double RateHz { get; }

    public double NoiseDb { get; }

    public double SnrDb { get; }

    public double SpeedDegS { get; private set; }

    public bool IsLeo { get; }

    /// <summary>How long after its rise the satellite is silent.</summary>
    public double SilentS { get; private set; }

    /// <summary>How long after its rise the noise, or a transmitter on the ground, hides the satellite from a mount that is out.</summary>
    public double HiddenS { get; private set; }

    /// <summary>What makes it hardest to find the peak on, if anything does.</summary>
    public string Kind =>
        Has("ground transmitter") ? "a transmitter on the ground"
        : Has("beacon") ? "a beacon"
        : (Has("tumbling") || Has("replayed fading")) && RateHz < QuickRateHz ? $"quick fading under {QuickRateHz} Hz"
        : "all others";

    public bool Has(string roughness) => _roughness.Contains(roughness);

    public override string ToString() =>
        $"seed {Seed}: {(IsLeo ? "LEO" : "GEO")}, {BeamwidthDeg:F1}°, {SpeedDegS:F0}°/s, {RateHz:F1} Hz, {NoiseDb:F1} dB noise, "
        + $"{SnrDb:F0} dB SNR; {string.Join(", ", _roughness)}";

    /// <param name="method">Null for no peaking.</param>
    public Scenario Scenario(bool isAligned, string? method, double settleS) =>
        Controller.Simulation.Scenario.Read(Section.Parse(Text(isAligned, method, settleS), "sweep.toml"), _ => { });

    private string Text(bool isAligned, string? method, double settleS) =>
        $"""
            [station]
            latitude_deg = {_site.LatitudeDeg}
            longitude_deg = {_site.LongitudeDeg}
            [antenna]
            beamwidth_deg = {_configuredBeamwidthDeg}
            {_mount}
            [signal]
            source = "simulated"
            stale_s = 4
            average_ms = {_toldAverageMs}
            [peaking]
            enabled = {(method is null ? "false" : "true")}
            method = "{method ?? "gradient"}"
            [simulation]
            {(isAligned ? "" : _misalignment)}
            [simulation.signal]
            beamwidth_deg = {BeamwidthDeg}
            rate_hz = {RateHz}
            noise_db = {NoiseDb}
            peak_snr_db = {SnrDb}
            {_signal}
            {_others}
            [scenario]
            settle_s = {settleS}
            {_target}
            """;

    private string DrawMount()
    {
        SpeedDegS = _dice.LogBetween(3, 30);
        string axis = $"max_speed_deg_s = {SpeedDegS}\nmax_accel_deg_s2 = {SpeedDegS * _dice.Between(1, 3)}\nsteps_per_deg = 200";
        int highestDeg = _dice.Happens(0.3) ? 180 : 90;
        if (!_geometry.IsAzEl)
        {
            int reachDeg = _geometry.Name == "polar" ? 180 : 110;
            return $"[mount]\ngeometry = \"{_geometry.Name}\"\n[mount.x]\nmin_deg = {-reachDeg}\nmax_deg = {reachDeg}\n{axis}\n[mount.y]\n{axis}";
        }

        return $"[mount.azimuth]\nmin_deg = -90\nmax_deg = 450\n{axis}\n[mount.elevation]\nmin_deg = -20\nmax_deg = {highestDeg}\n{axis}";
    }

    private string DrawPass()
    {
        var pass = new MadeUpPass(_dice.Between(20, 88), _dice.Between(0, 360), _dice.Between(450, 850));
        _source = new SatelliteTarget(pass.Rising(_site, Start.AddSeconds(RiseS)));
        OtherSource? onGround = null;
        if (Draws("ground transmitter"))
        {
            // Somewhere in the low part of the pass, and within half a beamwidth of it.
            _source.TryLook(Start.AddSeconds(RiseS + _dice.Between(20, 160)), _site, out var look);
            var aside = BeamOffset.Polar(_dice.Between(0, 0.5) * BeamwidthDeg, _dice.Between(0, Math.Tau));
            var at = SkyDirection.FromNed(SkyFrame.Facing(look.Direction.ToNed()).Toward(aside));
            double overSatelliteDb = _dice.Between(0, 10) - 20 * Math.Log10(look.RangeKm / pass.HeightKm);
            AddTransmitter($"az_deg = {at.AzDeg}\nel_deg = {at.ElDeg}", overSatelliteDb);
            onGround = new(at, overSatelliteDb);
        }

        HiddenS = LastHiddenS(pass.HeightKm, onGround);
        return $"[[scenario.pass]]\nmax_el_deg = {pass.MaxElDeg}\nheading_deg = {pass.HeadingDeg}\nheight_km = {pass.HeightKm}\nrise_s = {RiseS}";
    }

    // By the geometry alone, on the way up.
    private double LastHiddenS(double heightKm, OtherSource? onGround)
    {
        double hiddenS = 0;
        double nearestKm = double.PositiveInfinity;
        for (int atS = 0; _source.TryLook(Start.AddSeconds(RiseS + atS), _site, out var look) && look.RangeKm < nearestKm; atS++)
        {
            nearestKm = look.RangeKm;
            double wantedDb = SnrDb - 20 * Math.Log10(look.RangeKm / heightKm) - Radio.PointingLossDb(OutBeamwidths, 1);
            double otherDb = onGround is null
                ? double.NegativeInfinity
                : SnrDb + onGround.LouderDb - Radio.PointingLossDb(look.Direction.AngleToDeg(onGround.Direction), BeamwidthDeg);
            double restDb = 10 * Math.Log10(1 + Math.Pow(10, otherDb / 10));
            hiddenS = wantedDb < restDb + LockSnrDb ? atS : hiddenS;
        }

        return hiddenS;
    }

    private string DrawSlot()
    {
        double slotDeg = _site.LongitudeDeg + _dice.Between(-35, 35);

        _source = new GeoTarget(Angle.Wrap180(slotDeg));

        // A dish is sized to tell its neighbours apart, so they stand two beamwidths or more away.
        if (BeamwidthDeg < 10 && Draws("neighbours"))
        {
            AddTransmitter($"geo_deg = {Angle.Wrap180(slotDeg + _dice.Between(2, 3) * BeamwidthDeg)}", _dice.Between(0, 10));
            AddTransmitter($"geo_deg = {Angle.Wrap180(slotDeg - _dice.Between(2, 3) * BeamwidthDeg)}", _dice.Between(0, 10));
        }

        return $"geo_deg = {Angle.Wrap180(slotDeg)}\nduration_s = {GeoDurationS}";
    }

    // Either the beam leans from the axes, or the base is turned so that the beam is that far out when the score begins.
    private string Misalignment(double angleRad)
    {
        var offset = BeamOffset.Polar(OutBeamwidths * BeamwidthDeg, angleRad);
        if (offset.LengthDeg < MostLeanDeg && _dice.Happens(0.5))
        {
            return $"collimation_deg = {offset.RightDeg}\nel_zero_deg = {offset.UpDeg}";
        }

        _source.TryLook(Start.AddSeconds(RiseS + SilentS + SettleS), _site, out var look);
        var frame = SkyFrame.Facing(_geometry.FromBase(look.Direction.ToNed()));
        var (yawDeg, pitchDeg, rollDeg) = Attitude.FromRotation(
            Rotation.FromVectorDeg(frame.Right * offset.UpDeg - frame.Up * offset.RightDeg)
        );

        // The alignment turns the base about its own vertical first, and then tilts it.
        var (sin, cos) = Angle.SinCos(yawDeg);
        return $"az_zero_deg = {Angle.Wrap180(yawDeg)}\ntilt_pitch_deg = {pitchDeg * cos + rollDeg * sin}\ntilt_roll_deg = {rollDeg * cos - pitchDeg * sin}";
    }

    private void DrawReceiver()
    {
        Set("delay_ms", _dice.Between(0, 200));
        if (Draws("averaged"))
        {
            double averageMs = Math.Max(1000 / RateHz, _dice.Between(100, 1000));
            Set("average_ms", averageMs);
            _toldAverageMs = _dice.Happens(0.5) ? averageMs : 0;
        }

        if (Draws("quantised"))
        {
            Set("step_db", _dice.Happens(0.5) ? 0.5 : 1);
        }

        if (Draws("clamped"))
        {
            Set("clamp_snr_db", 3);
        }

        if (Draws("saturating"))
        {
            Set("saturation_snr_db", SnrDb - _dice.Between(0, 6));
        }

        if (Draws("spikes"))
        {
            Set("spike_share", _dice.Between(0.005, 0.03));
        }

        if (Draws("lock flag"))
        {
            Set("lock_snr_db", LockSnrDb);
        }
    }

    private void DrawSource(string fadingFile)
    {
        Set("fading_db", _dice.Between(0, 3));
        if (Draws("tumbling"))
        {
            Set("tumble_db", _dice.Between(3, 12));
            Set("tumble_period_s", _dice.LogBetween(3, 30));
        }

        if (Draws("beacon"))
        {
            Set("beacon_on_s", _dice.Between(3, 10));
            Set("beacon_off_s", _dice.Between(2, 12));
        }

        if (Draws("late"))
        {
            SilentS = _dice.Between(20, 120);
            Set("switch_on_s", SilentS + (IsLeo ? RiseS : 0));
        }

        if (Draws("replayed fading"))
        {
            _signal.Append($"fading_file = '{fadingFile}'\nfading_column = \"tile_dbm\"\n");
        }
    }

    private void Set(string key, double value) => _signal.Append($"{key} = {value}\n");

    private void AddTransmitter(string place, double louderDb) =>
        _others.Append($"[[simulation.transmitter]]\n{place}\nlouder_db = {louderDb}\n");

    private bool Draws(string roughness)
    {
        bool has = _dice.Happens(RoughnessOdds);
        _roughness.AddRange(has ? [roughness] : []);
        return has;
    }
}
