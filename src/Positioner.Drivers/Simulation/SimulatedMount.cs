using Positioner.Drivers.Axes;
using Positioner.Pointing.Mounts;
using Positioner.Pointing.Readings;

namespace Positioner.Drivers.Simulation;

/// <summary>The simulated station's drive. Reading it is what moves the simulated world on.</summary>
public sealed class SimulatedMount(Truth truth, Action<double> moved) : IMountDrive
{
    public SimulatedAxis Azimuth { get; } = new(truth.Azimuth);

    public SimulatedAxis Elevation { get; } = new(truth.Elevation);

    public AxisPose TruePose => new(Azimuth.TrueDeg, Elevation.TrueDeg);

    public bool EmergencyStop { get; set; }

    public bool IsAbsolute => false;

    public double MaxLagDeg => 1 + 1 / Math.Min(truth.Azimuth.StepsPerDeg, truth.Elevation.StepsPerDeg) + 2 * truth.Azimuth.DeadBandDeg;

    public double DeadBandDeg => truth.AdmittedDeadBandDeg;

    public MountReading Read(double nowS)
    {
        var reading = new MountReading(Azimuth.Read(nowS), Elevation.Read(nowS), EmergencyStop);
        moved(nowS);
        return reading;
    }

    public void Follow(in Setpoint azimuth, in Setpoint elevation)
    {
        Azimuth.Follow(azimuth);
        Elevation.Follow(elevation);
    }

    public void ClearFault()
    {
        // A simulated drive has no faults of its own.
    }

    public void Dispose()
    {
        // It owns no device.
    }
}
