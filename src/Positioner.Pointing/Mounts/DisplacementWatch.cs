namespace Positioner.Pointing.Mounts;

/// <summary>Notices that an axis which knows its own position had arrived, and has since been pushed away, as by the wind.</summary>
internal sealed class DisplacementWatch(double deadBandDeg)
{
    // More than a rotator coasts, or its potentiometer wavers.
    private const double LeastDisplacedDeg = 2;
    private const double SlowDegS = 0.05;
    private const double PatienceS = 1;
    private readonly double _displacedDeg = LeastDisplacedDeg + 2 * deadBandDeg;
    private double _inPlaceAtS = double.NaN;

    /// <summary>True once for each displacement, so that a rotator which cannot come back is seen to be stuck.</summary>
    public bool IsDisplaced(double nowS, Axis axis)
    {
        bool isInPlace = Math.Abs(axis.MotorDeg - axis.Motion.PositionDeg) < _displacedDeg;
        bool isDisplaced = !isInPlace && nowS - _inPlaceAtS > PatienceS;
        _inPlaceAtS =
            isDisplaced || Math.Abs(axis.Motion.RateDegS) > SlowDegS ? double.NaN
            : isInPlace ? nowS
            : _inPlaceAtS;
        return isDisplaced;
    }
}
