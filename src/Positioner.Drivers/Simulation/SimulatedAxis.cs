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
    private (double AtS, double PositionDeg, double GoalDeg) _relays;

    /// <summary>Where the antenna really is.</summary>
    public double TrueDeg { get; private set; } = truth.StartDeg;

    /// <summary>Ticks on which the axis was beyond its range, speed or acceleration.</summary>
    public long LimitsBroken { get; private set; }

    /// <summary>The motor slips back by this many steps, which the count does not show.</summary>
    public void LoseSteps(int steps) => _lostDeg += steps / truth.StepsPerDeg;

    internal AxisReading Read(double nowS)
    {
        if (_setpoint?.At(nowS, truth.Limits.MaxAccelDegS2) is { } now)
        {
            double drivenDeg = truth.DeadBandDeg > 0 ? RunRelays(nowS, now.PositionDeg) : now.PositionDeg;
            _countDeg = Math.Round(drivenDeg * truth.StepsPerDeg) / truth.StepsPerDeg;
        }

        double motorDeg = truth.StartDeg + _countDeg - _lostDeg;
        TrueDeg = Math.Clamp(TrueDeg, motorDeg - truth.BacklashDeg / 2, motorDeg + truth.BacklashDeg / 2);

        // Homing has leave to pass the switch.
        double slackDeg = 1 / truth.StepsPerDeg + (truth.Home?.OvertravelDeg ?? 0);
        LimitsBroken += Math.Abs(TrueDeg - truth.Limits.Clamp(TrueDeg)) <= slackDeg ? 0 : 1;
        return new(
            _countDeg,
            Home: IsOnSwitch(),
            EncoderDeg: truth.HasEncoder ? Math.Floor(Angle.Wrap360(TrueDeg) / 360 * EncoderCounts) * 360 / EncoderCounts : null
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
            LimitsBroken += keeps ? 0 : 1;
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
