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

    /// <summary>A fault that keeps the count, and ends by itself.</summary>
    public bool LinkIsDown { get; set; }

    /// <summary>A fault that loses the position, until it is cleared.</summary>
    public bool WasReset { get; set; }

    public bool IsAbsolute => false;

    public double MaxLagDeg => 1 + 1 / Math.Min(truth.Azimuth.StepsPerDeg, truth.Elevation.StepsPerDeg) + 2 * truth.Azimuth.DeadBandDeg;

    public double DeadBandDeg => truth.AdmittedDeadBandDeg;

    public MountReading Read(double nowS)
    {
        string? fault =
            WasReset ? "The simulated drive was reset. Send clear-fault, and home again."
            : LinkIsDown ? "The simulated drive does not answer."
            : null;
        var reading = new MountReading(Azimuth.Read(nowS), Elevation.Read(nowS), EmergencyStop, fault, PositionLost: WasReset);
        moved(nowS);
        return reading;
    }

    public void Follow(in Setpoint azimuth, in Setpoint elevation)
    {
        Azimuth.Follow(azimuth);
        Elevation.Follow(elevation);
    }

    public void ClearFault() => WasReset = false;

    public void CutPower()
    {
        Azimuth.CutPower();
        Elevation.CutPower();
        WasReset = false;
    }

    public void Dispose()
    {
        // It owns no device.
    }
}
