using Positioner.Drivers;
using Positioner.Pointing.Arrays.Monopulse;
using Positioner.Pointing.Peaking;
using Positioner.Pointing.Readings;

namespace Positioner.Controller.Devices;

/// <summary>Turns the levels of a multi-feed antenna into the source's offset from its axis.</summary>
internal sealed class FeedComparator(IReadOnlyList<BeamOffset> feeds, double beamwidthDeg)
{
    public const string Need = "must list three or more feeds, not in one line, like [[1, 0], [-0.5, 0.87], [-0.5, -0.87]].";
    private readonly BeamOffset[] _feeds = [.. feeds];

    public int FeedCount => _feeds.Length;

    public ReadingBuffer<FeedReading> Readings { get; } = new();

    public static bool CanLocate(IReadOnlyList<BeamOffset> feeds) => GaussianRatios.CanLocate([.. feeds]);

    public void Add(double atS, ReadOnlySpan<double> levelsDb)
    {
        if (GaussianRatios.TryLocate(_feeds, levelsDb, beamwidthDeg, out var source, out double varianceDeg2))
        {
            Readings.Add(new(atS, source, varianceDeg2));
        }
    }
}
