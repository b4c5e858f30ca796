namespace Positioner.Drivers.Simulation;

/// <summary>The fading in a recorded level, with the slow rise and fall of its pass taken out. It repeats after its end.</summary>
public sealed class RecordedFading
{
    // What changes more slowly than this is range and antenna pattern, which the simulator has its own of.
    private const double TrendS = 120;
    private readonly double[] _timesS;
    private readonly double[] _gainsDb;

    /// <param name="samples">At least two, in order of time.</param>
    public RecordedFading(IReadOnlyList<(double TimeS, double LevelDb)> samples)
    {
        _timesS = [.. samples.Select(sample => sample.TimeS - samples[0].TimeS)];
        double[] sumsDb = new double[samples.Count + 1];
        for (int i = 0; i < samples.Count; i++)
        {
            sumsDb[i + 1] = sumsDb[i] + samples[i].LevelDb;
        }

        _gainsDb = [.. samples.Select((sample, i) => sample.LevelDb - TrendDb(_timesS[i]))];

        double TrendDb(double timeS)
        {
            int first = CountUpTo(timeS - TrendS / 2);
            int end = CountUpTo(timeS + TrendS / 2);
            return (sumsDb[end] - sumsDb[first]) / (end - first);
        }
    }

    public double LengthS => _timesS[^1];

    public double GainDb(double timeS)
    {
        double withinS = timeS % LengthS;
        int before = Math.Clamp(CountUpTo(withinS) - 1, 0, _timesS.Length - 2);
        double share = (withinS - _timesS[before]) / (_timesS[before + 1] - _timesS[before]);
        return double.Lerp(_gainsDb[before], _gainsDb[before + 1], share);
    }

    private int CountUpTo(double timeS)
    {
        int found = Array.BinarySearch(_timesS, timeS);
        return found >= 0 ? found + 1 : ~found;
    }
}
