using Positioner.Pointing.Geometry;

namespace Positioner.Controller.Configuration;

/// <summary>Reads a key that holds [yaw, pitch, roll].</summary>
internal static class AttitudeKey
{
    public static Attitude Read(Section section, string key, double mostTiltDeg)
    {
        var angles = section.Numbers(key, -360, 360, most: 3);
        bool valid = section.Require(
            key,
            angles.Count is 0 or 3 && angles.Skip(1).All(deg => Math.Abs(deg) <= mostTiltDeg),
            $"must be [yaw, pitch, roll], with pitch and roll within {mostTiltDeg}."
        );
        return valid && angles.Count == 3 ? new(angles[0], angles[1], angles[2]) : default;
    }
}
