using Positioner.Pointing.Geometry;

namespace Positioner.Controller.Readiness;

/// <summary>A receiver's time, steadied over its fixes. It is kept against the monotonic clock, so no step of the system's disturbs it.</summary>
internal sealed class GnssTime
{
    private const double SameS = 1;
    private const int FixesToBelieve = 3;
    private const double FreshS = 60;

    // Lets the estimate follow a crystal that runs fast.
    private const double SlipPerFixS = 0.001;

    // GPS counts weeks in ten bits, and old firmware takes the count to have wrapped once too seldom.
    private const double RolloverS = 1024 * 7 * 86_400.0;
    private static readonly Instant EarliestTime = Instant.Parse("2026-01-01");
    private Instant _origin;
    private int _agreeing;
    private double _heardAtS;

    /// <summary>A receiver's time, moved on by whole rollovers until it is one that can be now.</summary>
    public static Instant Unrolled(Instant utc) => utc.AddSeconds(RolloverS * Math.Max(0, Math.Ceiling((EarliestTime - utc) / RolloverS)));

    /// <summary>The UTC at monotonic zero, by recent fixes that agree; null without such.</summary>
    public Instant? Origin(double nowS) => _agreeing >= FixesToBelieve && nowS - _heardAtS < FreshS ? _origin : null;

    public void Add(Instant origin, double atS)
    {
        // Of fixes that agree, the one that reads latest was delayed least.
        bool agrees = _agreeing > 0 && Math.Abs(origin - _origin) < SameS;
        var slipped = _origin.AddSeconds(-SlipPerFixS);
        _origin = agrees && slipped > origin ? slipped : origin;
        _agreeing = agrees ? Math.Min(_agreeing + 1, FixesToBelieve) : 1;
        _heardAtS = atS;
    }
}
