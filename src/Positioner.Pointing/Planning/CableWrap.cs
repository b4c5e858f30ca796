using Positioner.Pointing.Geometry;
using Positioner.Pointing.Mounts;

namespace Positioner.Pointing.Planning;

/// <summary>
/// Chooses the azimuth axis's turn. It stays on a turn until a stop or a keep-out forces it off, and never takes one that the
/// mount cannot get to while another is open.
/// </summary>
/// <param name="toleranceDeg">How far past a stop the goal may go before it is worth unwinding.</param>
internal sealed class CableWrap(MountLimiter limiter, double toleranceDeg = 0)
{
    private const double TurnDeg = 360;
    private readonly AxisLimits _limits = limiter.Limits.Azimuth;
    private double _lastDeg = double.NaN;

    public bool NeedsChoice => double.IsNaN(_lastDeg);

    private double Middle => _limits.IsContinuous ? 0 : (_limits.MinDeg + _limits.MaxDeg) / 2;

    public void Reset() => _lastDeg = double.NaN;

    /// <summary>The goal as it is, or on another turn where only that one can be reached.</summary>
    public AxisPose Open(AxisPose present, AxisPose goal)
    {
        if (limiter.Forbids(limiter.Limits.Clamp(goal)) || limiter.Reaches(present, goal))
        {
            return goal;
        }

        // Whatever bars one turn bars every turn, so the mount is penned within a turn of where it is.
        double nearestDeg = Angle.Nearest(goal.AzDeg, present.AzDeg);
        foreach (double turnDeg in (ReadOnlySpan<double>)[0, -TurnDeg, TurnDeg])
        {
            var turned = goal with { AzDeg = nearestDeg + turnDeg };
            if (turned.AzDeg != goal.AzDeg && _limits.Contains(turned.AzDeg) && limiter.Reaches(present, turned))
            {
                return turned;
            }
        }

        return goal;
    }

    /// <summary>The goal on the present turn, or null where a turn must be chosen.</summary>
    public double? Continue(AxisPose present, AxisPose goal)
    {
        double stayDeg = Angle.Nearest(goal.AzDeg, _lastDeg);
        if (NeedsChoice)
        {
            return null;
        }

        var stay = goal with { AzDeg = stayDeg };
        bool isPastStop = Outside(stayDeg) > toleranceDeg + Outside(Angle.Nearest(goal.AzDeg, Middle));
        double bestDeg = Open(present, isPastStop ? OnTurnNear(goal, Middle) : stay).AzDeg;
        bool canLeave = !isPastStop || limiter.Reaches(present, goal with { AzDeg = bestDeg });
        return canLeave && Math.Abs(bestDeg - stayDeg) > TurnDeg / 2 ? null : _lastDeg = stayDeg;
    }

    public double ChooseNearest(AxisPose present, AxisPose goal) => Choose(present, goal, present.AzDeg);

    /// <summary>The turn that best centres a coming swing, given as its least and greatest azimuth from the goal.</summary>
    public double ChooseRoomiest(AxisPose present, AxisPose goal, (double Least, double Most) swingDeg) =>
        Choose(present, goal, _limits.IsContinuous ? present.AzDeg : Middle - (swingDeg.Least + swingDeg.Most) / 2);

    /// <summary>Whether another turn would hold a coming swing that the present one cannot.</summary>
    public bool HasBetterTurn((double Least, double Most) swingDeg) =>
        !_limits.IsContinuous
        && Spill(_lastDeg, swingDeg) > toleranceDeg
        && (Spill(_lastDeg - TurnDeg, swingDeg) == 0 || Spill(_lastDeg + TurnDeg, swingDeg) == 0);

    private double Choose(AxisPose present, AxisPose goal, double nearDeg) => _lastDeg = Open(present, OnTurnNear(goal, nearDeg)).AzDeg;

    private AxisPose OnTurnNear(AxisPose goal, double nearDeg) =>
        goal with
        {
            AzDeg = Angle.Nearest(goal.AzDeg, _limits.NearestTurn(goal.AzDeg, nearDeg)),
        };

    private double Outside(double deg) => Math.Abs(deg - _limits.Clamp(deg));

    private double Spill(double deg, (double Least, double Most) swingDeg) => Outside(deg + swingDeg.Least) + Outside(deg + swingDeg.Most);
}
