using Positioner.Pointing.Peaking.Levels;

namespace Positioner.Pointing.Peaking.Ground;

/// <summary>Carries the beam along the low part of a coming pass, and notes where the level is highest.</summary>
internal sealed class TrackSweep(PeakingSettings settings)
{
    // It crosses a beamwidth in this long, and this many levels, unless the whole of it would then take too long.
    private const double CrossingS = 1;
    private const double LevelsInCrossing = 3;
    private const double ShortestS = 6;
    private const double LongestS = 30;
    private const double SpeedShare = 0.7;

    // The beam hears this much further than it goes.
    private const double ReachBeamwidths = 0.25;
    private const int LeastBins = 7;

    // A wide beam may hear a transmitter alike all along the low track. From this far off it hears the sky alone.
    private const double ClearBeamwidths = 1.2;

    private double _sweptShare;
    private int _bins;
    private (double Last, double BeforeLast) _levelsDb;
    private BeamOffset _lastAt;

    public (double LevelDb, BeamOffset At) Loudest { get; private set; }

    /// <summary>The lowest level of a few bins in a row.</summary>
    public double QuietestDb { get; private set; }

    public bool HasCoveredTrack { get; private set; }

    /// <summary>It has gone on until anything on the track is out of the beam, or as far as it may.</summary>
    public bool IsClear { get; private set; }

    public void Begin()
    {
        _sweptShare = 0;
        _bins = 0;
        _levelsDb = (double.NegativeInfinity, double.NegativeInfinity);
        Loudest = (double.NegativeInfinity, default);
        QuietestDb = double.PositiveInfinity;
        HasCoveredTrack = false;
        IsClear = false;
    }

    public void Add(double levelDb, BeamOffset at)
    {
        // One bin may be a spike.
        double steadyDb = Robust.MedianOfThree(_levelsDb.BeforeLast, _levelsDb.Last, levelDb);
        Loudest = steadyDb > Loudest.LevelDb ? (steadyDb, _lastAt) : Loudest;
        QuietestDb = _bins < 2 ? QuietestDb : Math.Min(QuietestDb, steadyDb);
        _levelsDb = (levelDb, _levelsDb.Last);
        _lastAt = at;
        _bins++;
    }

    /// <summary>One tick. Returns the offset from the point of rise.</summary>
    public BeamOffset Step(in Moment now, in ComingPass pass)
    {
        double lengthDeg = pass.End.LengthDeg;
        double listeningS = lengthDeg / settings.BeamwidthDeg * Math.Max(CrossingS, LevelsInCrossing * now.Agility.LevelIntervalS);
        double travelS = lengthDeg / (SpeedShare * now.Agility.AnyWay.SpeedDegS);
        _sweptShare += (now.NextS - now.NowS) / Math.Max(travelS, Math.Clamp(listeningS, ShortestS, LongestS));

        var scan = _sweptShare < 1 ? pass.At(_sweptShare) : pass.End * _sweptShare;
        double farEnoughDeg = Math.Min(settings.SearchRadiusDeg, lengthDeg - ReachBeamwidths * settings.BeamwidthDeg);
        HasCoveredTrack = _sweptShare >= 1 || (scan.LengthDeg > farEnoughDeg && _bins >= LeastBins);
        IsClear = HasCoveredTrack && scan.LengthDeg > Math.Min(settings.SearchRadiusDeg, ClearBeamwidths * settings.BeamwidthDeg);
        return scan.AtMost(settings.SearchRadiusDeg);
    }
}
