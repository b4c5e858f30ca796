using Positioner.Pointing.Peaking.Belief;
using Positioner.Pointing.Peaking.Levels;
using Positioner.Pointing.Peaking.Review;

namespace Positioner.Pointing.Peaking.Scans;

/// <summary>Flies the dither and the probes, within what the budgets, the drive and a transmitter allow.</summary>
internal sealed class DitherPilot(
    double beamwidthDeg,
    OffsetBelief belief,
    LobeFit fit,
    LevelWindow window,
    AttitudeAnchor? anchor,
    NoiseSpectrum? spectrum
)
{
    private const double ChoosePeriodEveryS = 1;

    // How well a probe must measure, to tell a lobe from none, and to tell which.
    private const double SigmaForAnyLobe = 0.35;
    private const double SigmaForShape = 0.17;

    private const double SluggishPeriodS = 12;

    // A swing wider than the room it has is clipped, and so spends longer at its ends, where the slope shows best.
    private const double ClippedSwing = 2;

    // A beacon's burst must not be wasted. But a vehicle comes out of a blockage off its peak, where a dither would add to the loss.
    private readonly Dither _dither = new() { ResumesAtOnce = spectrum is not null };
    private readonly DitherChoice _choice = new(beamwidthDeg, belief, fit, spectrum, feedsAttitude: anchor is not null);
    private readonly ProbeBudget _probes = new();
    private (double DitherDeg, double ProbeDeg, double ProbeCost) _plan;
    private bool _wasProbing;
    private double _periodChosenAtS;
    private DitherFigure _figure;

    public DriveWatch Drive { get; } = new(beamwidthDeg);

    public DitherBudget Budget => _choice.Budget;

    /// <summary>How far from the centre the dither may go. Probes are free of it.</summary>
    public double MostDitherDeg { get; set; } = double.PositiveInfinity;

    public bool IsProbing => _probes.IsProbing;

    /// <summary>The mount would swing a probe so slowly that fading would hide what it shows.</summary>
    public bool ProbeIsSluggish { get; private set; }

    /// <summary>Before any of it is clipped.</summary>
    public double AmplitudeDeg => _dither.AmplitudeDeg;

    public double DitherDeg => Math.Min(_dither.AmplitudeDeg, _dither.MostRadiusDeg);

    public double PeriodS => _dither.PeriodS;

    /// <summary>The lobe's loss at one degree from its peak, as well as it is known.</summary>
    public double FallDbDeg2 => _choice.LossDb(1);

    /// <summary>How long a bin may be, and still resolve the dither.</summary>
    public double BinS(in Moment now) => _choice.BinS(DriveAgility(now));

    /// <summary>For a new target.</summary>
    public void Reset()
    {
        Drive.Reset();
        _probes.Reset();
        Budget.Refund();
        Recentre();
    }

    /// <summary>For another place, or another signal.</summary>
    public void Restart()
    {
        Budget.Restart();
        _probes.BreakOff();
        _plan = (_choice.UsualAmplitudeDeg, _choice.UsualAmplitudeDeg, double.NaN);
        _periodChosenAtS = double.NegativeInfinity;
    }

    /// <summary>The beam has been elsewhere, so the dither begins again from the centre.</summary>
    public void Recentre() => _dither.Restart();

    /// <param name="isIdle">No level would tell of the peak now.</param>
    /// <param name="isPausing">Nor would one in this pause of a beacon. The beam rests on the centre, but a probe goes on after it.</param>
    public BeamOffset Step(in Moment now, Curiosity curiosity, bool isIdle, bool isPausing)
    {
        double elapsedS = now.NextS - now.NowS;
        _probes.Step(elapsedS, isIdle ? Curiosity.None : curiosity, _plan.ProbeCost, isPausing ? 0 : _choice.LossDb(_plan.ProbeDeg));
        if (IsProbing != _wasProbing || now.NowS >= _periodChosenAtS + ChoosePeriodEveryS)
        {
            _wasProbing = IsProbing;
            _periodChosenAtS = now.NowS;
            ChoosePeriod(now);
        }

        _dither.AmplitudeDeg = Drive.Step(isIdle || isPausing ? 0 : _figure.AmplitudeDeg, _dither.PeriodS, now);
        Budget.Spend(IsProbing ? 0 : _choice.LossDb(_dither.AmplitudeDeg), elapsedS, isPausing, now.Target.IsMoving);
        _dither.MostRadiusDeg = IsProbing ? double.PositiveInfinity : Math.Max(MostDitherDeg, Drive.DeadBandDeg);
        _dither.Shares = anchor is { IsEngaged: true } && !IsProbing ? _figure.Shares.Times(anchor.Lessons.Shares) : _figure.Shares;
        var scan = _dither.Step(now);
        Drive.Observe(_dither, scan, now);
        return scan;
    }

    /// <summary>Sizes the dither and the next probe by what is known of the level.</summary>
    /// <param name="isHeard">A signal is known to be there.</param>
    public void Plan(in Moment now, bool isHeard)
    {
        double leastDeg = fit.HasFitted ? 0 : _choice.UsualAmplitudeDeg;
        _plan.DitherDeg = Math.Max(leastDeg, _choice.AmplitudeDeg(isHeard, window.BinS, PeriodS));
        _periodChosenAtS = double.NegativeInfinity;

        // On a side lobe a probe meets nulls, which would pass for noise and ask for a larger probe still.
        if (!IsProbing)
        {
            double sigma = isHeard ? SigmaForShape : SigmaForAnyLobe;
            _plan.ProbeDeg = _choice.ProbeAmplitudeDeg(window.BinS, PeriodS);
            ProbeIsSluggish = DitherChoice.ProbePeriodS(_plan.ProbeDeg, DriveAgility(now)) > SluggishPeriodS;
            _plan.ProbeCost = _choice.ProbeCost(sigma, window.BinS, DriveAgility(now), PeriodS);
        }
    }

    private Agility DriveAgility(in Moment now) => now.Agility with { DeadBandDeg = Drive.DeadBandDeg };

    // A gyro drifts all the time, so a vehicle uses all the room that its transmitter leaves.
    private double WantedDitherDeg()
    {
        double wantedDeg = _plan.DitherDeg;
        if (anchor is { IsEngaged: true, Lessons: var lessons } && (lessons.IsTeaching || double.IsFinite(MostDitherDeg)))
        {
            wantedDeg = lessons.WidestDitherBeamwidths * beamwidthDeg;
        }

        return Math.Min(wantedDeg, ClippedSwing * MostDitherDeg);
    }

    private void ChoosePeriod(in Moment now)
    {
        var agility = DriveAgility(now);
        double binS = window.Count == 0 ? _choice.BinS(agility) : window.BinS;
        _figure = IsProbing
            ? new(_plan.ProbeDeg, DitherChoice.ProbePeriodS(Math.Max(_plan.ProbeDeg, agility.DeadBandDeg), agility), DitherShares.Even)
            : _choice.Figure(WantedDitherDeg(), binS, agility);
        _dither.PeriodS = _figure.PeriodS;
    }
}
