namespace Positioner.Pointing.Peaking.Levels;

/// <summary>How the receiver's raw levels differ from one to the next. It tells of noise, spikes and sticking without any fit.</summary>
internal sealed class LevelTexture
{
    // A level this many usual steps from its neighbours is a spike.
    private const double SpikeSteps = 4;
    private const double LeastSpikeDb = 1.5;

    // A level that repeats this often is in whole steps, or against a limit. It hides this share of its usual change.
    private const double LeastRepeatShare = 0.1;
    private const double HiddenShareOfChange = 0.3;

    // The mean size of a second difference of Gaussian values is this many of their standard deviations: √6 × √(2/π).
    private const double SigmasInBend = 1.954;
    private (double Last, double BeforeLast) _levelsDb = (double.NaN, double.NaN);
    private RecentMean _stepDb;
    private RecentMean _changeDb;
    private RecentMean _bendDb;
    private RecentMean _repeatShare;

    /// <summary>Levels that are this close are the same number.</summary>
    public static double SameLevelDb => 1e-6;

    public double NoiseDb => _bendDb.Value / SigmasInBend;

    public double SpikeDb => Math.Max(LeastSpikeDb, SpikeSteps * _stepDb.Value);

    /// <summary>What a level that sticks may hide, however steady it looks; zero for one that does not stick.</summary>
    public double HiddenDb => _repeatShare.Value > LeastRepeatShare ? HiddenShareOfChange * _changeDb.Value : 0;

    public void Add(double levelDb)
    {
        double stepDb = Math.Abs(levelDb - _levelsDb.Last);
        double bendDb = Math.Abs(levelDb - 2 * _levelsDb.Last + _levelsDb.BeforeLast);
        _levelsDb = (levelDb, _levelsDb.Last);
        if (double.IsNaN(bendDb))
        {
            return;
        }

        _bendDb.Add(Math.Min(bendDb, 2 * SpikeDb));
        _stepDb.Add(Math.Min(stepDb, SpikeDb));
        _repeatShare.Add(stepDb < SameLevelDb ? 1 : 0);
        if (stepDb >= SameLevelDb)
        {
            _changeDb.Add(Math.Min(stepDb, 2 * LeastSpikeDb));
        }
    }

    private struct RecentMean
    {
        private const int Memory = 50;
        private int _count;

        public double Value { get; private set; }

        public void Add(double value)
        {
            _count = Math.Min(_count + 1, Memory);
            Value += (value - Value) / _count;
        }
    }
}
