namespace Positioner.Pointing.Peaking.Levels;

/// <summary>
/// By how much the fits understate their variance, judged by how far each sighting of the peak lies from the last. The dither's
/// phase is random, so this holds whatever the fading is like.
/// </summary>
internal sealed class Optimism
{
    private const double AtFirst = 1.5;
    private const double Least = 0.8;
    private const double FirstWeight = 3;
    private const double MostWeight = 16;

    // A real jump of the peak must not pass for noise.
    private const double MostAtOnce = 4;

    // Sightings from different centres also differ by the doubt in their scale.
    private const double ScaleVariance = 0.3;
    private (BeamOffset Peak, PeakSighting Sighting)? _last;
    private double _mean = AtFirst;
    private double _weight = FirstWeight;

    public double Factor => Math.Max(Least, _mean);

    public void Reset()
    {
        _last = null;
        _mean = AtFirst;
        _weight = FirstWeight;
    }

    public void Add(in PeakSighting sighting, BeamOffset centre)
    {
        var peak = centre + sighting.Error;
        if (_last is { } last)
        {
            var moved = centre - (last.Peak - last.Sighting.Error);
            var spread = (sighting.Noise + last.Sighting.Noise) * _mean + Belief.Symmetric2.Round(ScaleVariance * moved.Dot(moved));
            double ratio = Math.Min(MostAtOnce, spread.ChiSquare(peak - last.Peak) / 2);
            _weight = Math.Min(MostWeight, _weight + 1);
            _mean = Math.Max(Least / 2, _mean * (1 + (ratio - 1) / _weight));
        }

        _last = (peak, sighting);
    }
}
