using Positioner.Pointing.Readings;

namespace Positioner.Pointing.Peaking.Scans;

/// <summary>Two short means of the level in a row. A spike is in only one of them, so what both show is really there.</summary>
internal sealed class SteadyLevel(double beamwidthDeg)
{
    public const double CellS = 0.25;
    private const double CellBeamwidths = 0.15;
    private (double AtS, BeamOffset At, double SumDb, int Count) _open;
    private (BeamOffset At, double LevelDb)? _last;

    /// <summary>Where the beam was between the two.</summary>
    public BeamOffset At { get; private set; }

    public double LowerDb { get; private set; }

    public double HigherDb { get; private set; }

    public void Clear()
    {
        _open = default;
        _last = null;
    }

    /// <summary>True where that gives a new pair.</summary>
    public bool Add(in LevelReading level, BeamOffset at, double levelIntervalS)
    {
        _open = _open.Count == 0 ? (level.AtS, at, level.LevelDb, 1) : (_open.AtS, _open.At, _open.SumDb + level.LevelDb, _open.Count + 1);
        if (level.AtS - _open.AtS + levelIntervalS < CellS && (at - _open.At).LengthDeg < CellBeamwidths * beamwidthDeg)
        {
            return false;
        }

        var before = _last;
        var cell = (At: (at + _open.At) * 0.5, LevelDb: _open.SumDb / _open.Count);
        _last = cell;
        _open = default;
        if (before is { } other)
        {
            At = (cell.At + other.At) * 0.5;
            LowerDb = Math.Min(cell.LevelDb, other.LevelDb);
            HigherDb = Math.Max(cell.LevelDb, other.LevelDb);
        }

        return before is not null;
    }
}
