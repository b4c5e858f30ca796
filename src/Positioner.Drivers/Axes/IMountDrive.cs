using Positioner.Pointing.Mounts;
using Positioner.Pointing.Readings;

namespace Positioner.Drivers.Axes;

/// <summary>
/// Both axes' motors and switches. The control thread calls it every tick, so no member may wait, throw or allocate.
/// Positions are the drive's own count: homing, backlash and range belong to the tracker.
/// </summary>
public interface IMountDrive : IDisposable
{
    /// <summary>True where the drive's count is the axis angle, so that it needs no homing.</summary>
    bool IsAbsolute { get; }

    /// <summary>How far the count may trail the setpoint before the tracker takes it for a fault. May be infinite.</summary>
    double MaxLagDeg { get; }

    /// <summary>The least change of the setpoint that the drive acts on.</summary>
    double DeadBandDeg => 0;

    /// <summary>What is amiss but does not stop the drive, with the cure.</summary>
    string? Problem => null;

    /// <summary>Null unless this process makes the step pulses.</summary>
    StepDir.PulseLateness? Lateness => null;

    MountReading Read(double nowS);

    void Follow(in Setpoint azimuth, in Setpoint elevation);

    /// <summary>In place of <see cref="Follow"/> while the mount is to stand. A drive that may be far behind its setpoints stops where it is.</summary>
    void Brake(in Setpoint azimuth, in Setpoint elevation) => Follow(azimuth, elevation);

    /// <summary>The operator has cleared faults: try to recover from the drive's own.</summary>
    void ClearFault();
}
