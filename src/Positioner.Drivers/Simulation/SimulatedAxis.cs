using Positioner.Pointing.Geometry;
using Positioner.Pointing.Mounts;
using Positioner.Pointing.Readings;

namespace Positioner.Drivers.Simulation;

/// <summary>A stepped axis with play, switches and lost steps. It also audits what it is asked to do.</summary>
public sealed class SimulatedAxis(AxisTruth truth)
{
    private const double EncoderCounts = 16384;
    private const double Rounding = 1e-6;
    private Setpoint? _setpoint;
    private double _countDeg;
    private double _lostDeg;
    private double _zeroDeg = truth.StartDeg;
    private (double AtS, double PositionDeg, double GoalDeg) _relays;

    /// <summary>Where the antenna really is.</summary>
    public double TrueDeg { get; private set; } = truth.StartDeg;

    /// <summary>Ticks on which the axis was beyond its range, speed or acceleration.</summary>
    public long LimitsBroken { get; private set; }

    public bool EncoderIsSilent { get; set; }

    /// <summary>The motor slips back by this many steps, which the count does not show.</summary>
    public void LoseSteps(int steps) => _lostDeg += steps / truth.StepsPerDeg;

    /// <summary>The motor stops dead, and the count begins again from there.</summary>
    internal void CutPower()
    {
        _zeroDeg += _countDeg;
        _countDeg = 0;
        _setpoint = null;
        _relays = (_relays.AtS, 0, 0);
    }

    internal AxisReading Read(double nowS)
    {
        if (_setpoint?.At(nowS, truth.Limits.MaxAccelDegS2) is { } now)
        {
            double drivenDeg = truth.DeadBandDeg > 0 ? RunRelays(nowS, now.PositionDeg) : now.PositionDeg;
            _countDeg = Math.Round(drivenDeg * truth.StepsPerDeg) / truth.StepsPerDeg;
        }

        double motorDeg = _zeroDeg + _countDeg - _lostDeg;
        TrueDeg = Math.Clamp(TrueDeg, motorDeg - truth.BacklashDeg / 2, motorDeg + truth.BacklashDeg / 2);

        // Homing has leave to pass the switch, and an encoder gives the position only to one count.
        double slackDeg = 1 / truth.StepsPerDeg + (truth.HasEncoder ? 360 / EncoderCounts : 0) + (truth.Home?.OvertravelDeg ?? 0);
        LimitsBroken += Math.Abs(TrueDeg - truth.Limits.Clamp(TrueDeg)) <= slackDeg ? 0 : 1;
        return new(
            _countDeg,
            Home: IsOnSwitch(),
            EncoderDeg: truth.HasEncoder && !EncoderIsSilent
                ? Math.Floor(Angle.Wrap360(TrueDeg) / 360 * EncoderCounts) * 360 / EncoderCounts
                : null
        );
    }

    internal void Follow(in Setpoint next)
    {
        var limits = truth.Limits;
        if (_setpoint is { } last && next.AtS > last.AtS)
        {
            double elapsedS = next.AtS - last.AtS;
            bool keeps =
                Math.Abs(next.RateDegS) <= limits.MaxSpeedDegS + Rounding
                && Math.Abs(next.RateDegS - last.RateDegS) <= limits.MaxAccelDegS2 * elapsedS + Rounding
                && Math.Abs(next.PositionDeg - last.PositionDeg - last.RateDegS * elapsedS)
                    <= limits.MaxAccelDegS2 * elapsedS * elapsedS + Rounding;

            // To begin again from where a standing motor is moves nothing.
            bool rejoins = last.RateDegS == 0 && next.RateDegS == 0 && Math.Abs(next.PositionDeg - _countDeg) < Rounding;
            LimitsBroken += keeps || rejoins ? 0 : 1;
        }

        _setpoint = next;
    }

    private double RunRelays(double nowS, double demandDeg)
    {
        double goalDeg = Math.Abs(demandDeg - _relays.GoalDeg) >= truth.DeadBandDeg ? demandDeg : _relays.GoalDeg;
        double reachDeg = truth.Limits.MaxSpeedDegS * (nowS - _relays.AtS);
        _relays = (nowS, Math.Clamp(goalDeg, _relays.PositionDeg - reachDeg, _relays.PositionDeg + reachDeg), goalDeg);
        return _relays.PositionDeg;
    }

    private bool IsOnSwitch()
    {
        const double CamWidthDeg = 3;
        if (truth.Home is not { } home)
        {
            return false;
        }

        double pastDeg = (TrueDeg - home.AtDeg) * home.Direction;
        return truth.Limits.IsContinuous ? Angle.Wrap360(pastDeg) < CamWidthDeg : pastDeg >= 0;
    }
}
