using Positioner.Drivers;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Readings;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Readiness;

/// <summary>The station's time, and whether anything vouches for it. A Pi boots with the time at which it last stopped.</summary>
/// <param name="ntpIsSynchronized">Asks the kernel.</param>
internal sealed class StationClock(TimeProvider time, bool alwaysTrusted, bool useGnssTime, Func<bool> ntpIsSynchronized)
{
    // A sentence arrives up to a second after the moment that it names.
    private const double AgreesS = 1.5;

    // Well beyond that, so that jitter cannot toss the trust to and fro.
    private const double ContradictsS = 4;
    private const double StepS = 1;
    private const double NtpPollS = 1;

    // A crystal that is 50 parts in a million out has then lost a second.
    private const double OldS = 6 * 3600;
    private readonly Lock _lock = new();
    private readonly GnssTime _gnss = new();

    // Each is the UTC at monotonic zero: the system's as it was vouched for, and the receiver's where that stands in.
    private Instant? _vouchedOrigin;
    private Instant? _correctedOrigin;
    private double _vouchedAtS = double.NaN;
    private double _polledAtS = double.NegativeInfinity;
    private bool _isSynchronized;

    public double NowS => time.MonotonicS();

    public Instant Utc => At(NowS).Utc;

    /// <summary>How long ago NTP or GNSS last vouched for the time; NaN where neither has.</summary>
    public double AgeS => NowS - Volatile.Read(ref _vouchedAtS);

    public bool IsContradicted => Math.Abs(GnssLeadS()) > ContradictsS;

    /// <summary>What is wrong with the time, with the cure; null where nothing is.</summary>
    public string? Problem
    {
        get
        {
            bool isTrusted = At(NowS).ClockTrusted;
            double leadS = GnssLeadS();
            if (Math.Abs(leadS) > (isTrusted ? ContradictsS : AgreesS))
            {
                string verdict = isTrusted ? "is trusted only by station.trust_clock" : "is not trusted";
                return $"The clock {verdict}: GNSS time is {leadS:F0} s from it. Set the system clock, or set station.use_gnss_time = true.";
            }

            return !isTrusted
                    ? "The clock is not trusted, so tracking by time waits. Connect NTP or GNSS, or set station.trust_clock = true."
                : !alwaysTrusted && AgeS > OldS
                    ? "Nothing has vouched for the clock for hours, so it may have drifted. Tracking goes on. Check NTP or GNSS."
                : null;
        }
    }

    public Tick At(double monotonicS)
    {
        var origin = SystemOrigin();
        lock (_lock)
        {
            // Trust is in one setting of the clock, and does not outlive a step.
            _vouchedOrigin = Math.Abs(origin - _vouchedOrigin ?? double.NaN) < StepS ? origin : null;
            bool isTrusted = alwaysTrusted || _vouchedOrigin is not null || _correctedOrigin is not null;
            return new(monotonicS, (_correctedOrigin ?? origin).AddSeconds(monotonicS), isTrusted);
        }
    }

    public double MonotonicOf(Instant utc) => utc - At(0).Utc;

    public void Poll()
    {
        if (NowS - _polledAtS < NtpPollS)
        {
            return;
        }

        _polledAtS = NowS;
        _isSynchronized = ntpIsSynchronized();
        var system = SystemOrigin();
        lock (_lock)
        {
            // Once GNSS stands in, it is left only for a clock that has come well into line.
            double leadS = _gnss.Origin(NowS) - system ?? 0;
            if (_isSynchronized && Math.Abs(leadS) <= (_correctedOrigin is null ? ContradictsS : AgreesS))
            {
                Vouch(system, corrected: null);
            }
        }
    }

    public void Observe(in PositionFix fix)
    {
        if (fix.Utc is not { } utc)
        {
            return;
        }

        var system = SystemOrigin();
        lock (_lock)
        {
            // A recording that is replayed under a clock set to its own time has not rolled over.
            bool isReplay = alwaysTrusted && Math.Abs(utc - system.AddSeconds(fix.AtS)) < OldS;
            var heard = (isReplay ? utc : GnssTime.Unrolled(utc)).AddSeconds(-fix.AtS);
            _gnss.Add(heard, fix.AtS);
            if (_gnss.Origin(fix.AtS) is { } steady)
            {
                Judge(steady, system);
            }
            else if (_correctedOrigin is null && Math.Abs(heard - system) <= AgreesS)
            {
                Vouch(system, corrected: null);
            }
        }
    }

    private void Judge(Instant gnss, Instant system)
    {
        double apartS = Math.Abs(gnss - system);
        bool hasOtherWitness = _isSynchronized || alwaysTrusted;
        if (useGnssTime && (_correctedOrigin is not null || apartS > (hasOtherWitness ? ContradictsS : AgreesS)))
        {
            Vouch(system: null, gnss);
        }
        else if (apartS <= AgreesS)
        {
            Vouch(system, corrected: null);
        }
        else if (apartS > ContradictsS)
        {
            _vouchedOrigin = null;
        }
    }

    private void Vouch(Instant? system, Instant? corrected)
    {
        _vouchedOrigin = system;
        _correctedOrigin = corrected;
        Volatile.Write(ref _vouchedAtS, NowS);
    }

    // How far GNSS time is ahead of the station's; 0 where there is none.
    private double GnssLeadS()
    {
        var origin = At(0).Utc;
        lock (_lock)
        {
            return _gnss.Origin(NowS) - origin ?? 0;
        }
    }

    // A thread put aside between the two reads would show a false step.
    private Instant SystemOrigin()
    {
        const double PromptS = 0.001;
        while (true)
        {
            double beforeS = time.MonotonicS();
            var utc = time.Utc();
            if (time.MonotonicS() - beforeS < PromptS)
            {
                return utc.AddSeconds(-beforeS);
            }
        }
    }
}
