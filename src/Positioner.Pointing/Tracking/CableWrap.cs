using Positioner.Pointing.Geometry;
using Positioner.Pointing.Mounts;

namespace Positioner.Pointing.Tracking;

/// <summary>
/// Chooses the azimuth axis's turn where no plan can: it stays on a turn until the stop forces it off,
/// then takes the one with the most room.
/// </summary>
/// <param name="toleranceDeg">How far past a stop the goal may go before it is worth unwinding.</param>
internal sealed class CableWrap(AxisLimits limits, double toleranceDeg)
{
    private double _lastDeg = double.NaN;

    public bool NeedsChoice => double.IsNaN(_lastDeg);

    public void Reset() => _lastDeg = double.NaN;

    /// <summary>The goal on the present turn, or null where a turn must be chosen.</summary>
    public double? Continue(double goalDeg)
    {
        double stayDeg = Angle.Nearest(goalDeg, _lastDeg);
        bool forcedOff = Outside(stayDeg) > toleranceDeg + Outside(Angle.Nearest(goalDeg, Middle));
        return NeedsChoice || forcedOff ? null : _lastDeg = stayDeg;
    }

    public double ChooseNearest(double goalDeg, double presentDeg) =>
        _lastDeg = Angle.Nearest(goalDeg, limits.NearestTurn(goalDeg, presentDeg));

    /// <summary>The turn that best centres a coming swing, given as its least and greatest azimuth from the goal.</summary>
    public double ChooseRoomiest(double goalDeg, double presentDeg, (double Least, double Most) swingDeg) =>
        ChooseNearest(goalDeg, limits.IsContinuous ? presentDeg : Middle - (swingDeg.Least + swingDeg.Most) / 2);

    /// <summary>Whether another turn would hold a coming swing that the present one cannot.</summary>
    public bool HasBetterTurn((double Least, double Most) swingDeg) =>
        !limits.IsContinuous
        && Spill(_lastDeg, swingDeg) > toleranceDeg
        && (Spill(_lastDeg - 360, swingDeg) == 0 || Spill(_lastDeg + 360, swingDeg) == 0);

    private double Middle => limits.IsContinuous ? 0 : (limits.MinDeg + limits.MaxDeg) / 2;

    private double Outside(double deg) => Math.Abs(deg - limits.Clamp(deg));

    private double Spill(double deg, (double Least, double Most) swingDeg) => Outside(deg + swingDeg.Least) + Outside(deg + swingDeg.Most);
}
