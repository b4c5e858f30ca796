using Positioner.Drivers;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Readings;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Station;

/// <summary>The station's time, and whether anything vouches for it. A Pi boots with the time at which it last stopped.</summary>
/// <param name="ntpIsSynchronized">Asks the kernel.</param>
internal sealed class StationClock(TimeProvider time, bool alwaysTrusted, bool useGnssTime, Func<bool> ntpIsSynchronized)
{
    // A sentence arrives up to a second after the moment that it names.
    private const double AgreesS = 1.5;
    private const double StepS = 1;
    private const double NtpPollS = 1;
    private const int FixesToBelieve = 3;
    private readonly Lock _lock = new();
    private double _gnssOffsetS;
    private Instant? _vouchedOrigin;
    private (double DifferenceS, int Count) _gnss;
    private double _polledAtS = double.NegativeInfinity;

    public double NowS => time.MonotonicS();

    public Instant Utc => At(NowS).Utc;

    /// <summary>Why the time is not trusted, with the cure; null where it is.</summary>
    public string? Problem =>
        At(NowS).ClockTrusted ? null
        : _gnss.Count >= FixesToBelieve
            ? $"The clock is not trusted: GNSS time is {_gnss.DifferenceS:F0} s from it. Set the system clock, or set station.use_gnss_time = true."
        : "The clock is not trusted, so tracking by time waits. Connect NTP or GNSS, or set station.trust_clock = true.";

    public Tick At(double monotonicS)
    {
        var origin = Origin();
        lock (_lock)
        {
            // Trust is in one setting of the clock, and does not outlive a step.
            bool trusted = alwaysTrusted || (_vouchedOrigin is { } vouched && Math.Abs(origin - vouched) < StepS);
            _vouchedOrigin = trusted ? origin : null;
            return new(monotonicS, origin.AddSeconds(monotonicS + (trusted ? _gnssOffsetS : 0)), trusted);
        }
    }

    public double MonotonicOf(Instant utc) => utc - At(0).Utc;

    public void Poll()
    {
        if (!alwaysTrusted && NowS - _polledAtS >= NtpPollS)
        {
            _polledAtS = NowS;
            if (ntpIsSynchronized())
            {
                Vouch(0);
            }
        }
    }

    public void Observe(in PositionFix fix)
    {
        if (alwaysTrusted || fix.Utc is not { } gnss)
        {
            return;
        }

        // Of fixes that agree, the one that reads latest was delayed least.
        double differenceS = gnss - Origin().AddSeconds(fix.AtS);
        _gnss =
            _gnss.Count > 0 && Math.Abs(differenceS - _gnss.DifferenceS) < StepS
                ? (Math.Max(differenceS, _gnss.DifferenceS - 0.001), Math.Min(_gnss.Count + 1, FixesToBelieve))
                : (differenceS, 1);
        if (Math.Abs(differenceS) <= AgreesS)
        {
            Vouch(0);
        }
        else if (useGnssTime && _gnss.Count >= FixesToBelieve && !ntpIsSynchronized())
        {
            Vouch(_gnss.DifferenceS);
        }
    }

    private void Vouch(double offsetS)
    {
        var origin = Origin();
        lock (_lock)
        {
            (_vouchedOrigin, _gnssOffsetS) = (origin, offsetS);
        }
    }

    // The system's UTC at monotonic zero. A thread put aside between the two reads would show a false step.
    private Instant Origin()
    {
        while (true)
        {
            double beforeS = time.MonotonicS();
            var utc = time.Utc();
            if (time.MonotonicS() - beforeS < 0.001)
            {
                return utc.AddSeconds(-beforeS);
            }
        }
    }
}
