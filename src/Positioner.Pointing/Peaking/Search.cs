namespace Positioner.Pointing.Peaking;

/// <summary>Sweeps the sky round a target, along its track or in a spiral, and remembers where it was loudest.</summary>
internal sealed class Search(double beamwidthDeg, double radiusDeg)
{
    private const double StandsOutDb = 3;
    private const double ConvincingDb = 12;

    // The first side lobe lies about this far from the main one, so the spiral goes that much past its best find.
    private const double BeyondBestBeamwidths = 1.7;
    private readonly LoudestSpot _loudest = new(beamwidthDeg);
    private BeamOffset? _track;
    private double _angleRad;
    private bool _mayStopShort;

    public BeamOffset Scan { get; private set; }

    public bool IsAlongTrack => _track is not null;

    public BeamOffset? Found => _loudest.LevelDb > _loudest.MeanDb + StandsOutDb ? _loudest.At : null;

    /// <summary>The spiral has stopped short of its radius, for a find that looks convincing.</summary>
    public bool CanResume => !IsAlongTrack && Scan.LengthDeg < radiusDeg;

    /// <summary>The find is convincing, and the spiral has gone far enough past it to have met any louder lobe beside it.</summary>
    public bool HasSeenAllRound =>
        _loudest.LevelDb > _loudest.MeanDb + ConvincingDb && Scan.LengthDeg > _loudest.At.LengthDeg + BeyondBestBeamwidths * beamwidthDeg;

    public bool IsFinished => IsAlongTrack ? _angleRad >= 1.5 * Math.PI : !CanResume || (_mayStopShort && HasSeenAllRound);

    /// <param name="track">The target's direction of travel, as a unit offset; null for a spiral.</param>
    public void Begin(BeamOffset? track)
    {
        (_track, _angleRad, Scan, _mayStopShort) = (track, 0, default, true);
        _loudest.Clear();
    }

    public void Resume() => _mayStopShort = false;

    public void Advance(double elapsedS, Agility agility)
    {
        double speedDegS = Math.Min(agility.SpeedDegS, beamwidthDeg / (8 * agility.LevelIntervalS));
        if (_track is { } track)
        {
            _angleRad += elapsedS * Math.Min(speedDegS / radiusDeg, Math.Sqrt(agility.AccelDegS2 / radiusDeg));
            Scan = track * (radiusDeg * Math.Sin(_angleRad));
            return;
        }

        // Turns lie a beamwidth apart, so no source is missed by more than 3 dB.
        double growthDeg = beamwidthDeg / Math.Tau,
            leverDeg = growthDeg * Math.Sqrt(1 + _angleRad * _angleRad);
        _angleRad += elapsedS * Math.Min(speedDegS / leverDeg, Math.Sqrt(agility.AccelDegS2 / (leverDeg + growthDeg)));
        Scan = BeamOffset.Polar(growthDeg * _angleRad, _angleRad);
    }

    public void Add(in BeamSample beam, double levelDb) => _loudest.Add(beam.Offset, levelDb);
}
