namespace Positioner.Pointing.Readings;

/// <summary>What the drive reports each tick.</summary>
/// <param name="Fault">The drive's own fault in plain words, with the cure, while it lasts.</param>
/// <param name="PositionLost">With a fault: the count can no longer be trusted, as after a chip's reset.</param>
/// <param name="Pending">The drive has yet to learn its position, so nothing else here is valid.</param>
public readonly record struct MountReading(
    AxisReading Azimuth,
    AxisReading Elevation,
    bool EmergencyStop = false,
    string? Fault = null,
    bool PositionLost = false,
    bool Pending = false
);

/// <summary>One axis, as its drive sees it. Switches are true while tripped, whatever their wiring.</summary>
/// <param name="MotorDeg">The drive's own count, from wherever it started; the axis angle for an absolute drive.</param>
/// <param name="EncoderDeg">An absolute encoder's axis angle in [0, 360), where there is a fresh one.</param>
public readonly record struct AxisReading(
    double MotorDeg,
    bool Home = false,
    bool LowLimit = false,
    bool HighLimit = false,
    double? EncoderDeg = null
);
