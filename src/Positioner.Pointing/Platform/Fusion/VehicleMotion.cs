using Positioner.Pointing.Geometry;
using Positioner.Pointing.Platform.Compass;

namespace Positioner.Pointing.Platform.Fusion;

/// <summary>The acceleration that a vehicle's own motion adds to gravity, from its speed over ground and its rate of turn.</summary>
/// <param name="forward">The vehicle's forward direction in the sensor's frame.</param>
internal sealed class VehicleMotion(Vector3d forward)
{
    private const double ShortestSpanS = 0.4,
        LongestSpanS = 3,
        HardestMS2 = 10;
    private GroundTrack _earlier = new(double.NegativeInfinity, 0, null);
    private double _alongMS2;

    public Vector3d AccelerationMS2(double atS, Vector3d rateDegS, GroundTrack? track)
    {
        if (track is not { } now)
        {
            return default;
        }

        double spanS = now.AtS - _earlier.AtS;
        if (spanS >= ShortestSpanS)
        {
            (_alongMS2, _earlier) = (
                spanS > LongestSpanS ? 0 : Math.Clamp((now.SpeedMS - _earlier.SpeedMS) / spanS, -HardestMS2, HardestMS2),
                now
            );
        }

        double speedMS = Math.Max(0, now.SpeedMS + _alongMS2 * Math.Clamp(atS - now.AtS, 0, 1));
        return forward * _alongMS2 + (rateDegS * Angle.RadPerDeg).Cross(forward * speedMS);
    }
}
