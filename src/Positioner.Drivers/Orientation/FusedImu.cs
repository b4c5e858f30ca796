using Positioner.Drivers.Chips;
using Positioner.Drivers.Navigation;
using Positioner.Pointing.Platform.Compass;
using Positioner.Pointing.Platform.Fusion;
using Positioner.Pointing.Readings;

namespace Positioner.Drivers.Orientation;

/// <summary>Attitude from a chip's raw samples. The fusion outlives the chip's sessions, so that a short drop-out keeps the heading.</summary>
public sealed class FusedImu(IChip<ImuSample> imu, ImuFusion fusion, IronCalibration calibration, NavigationAid aid)
    : IChip<AttitudeReading>
{
    public int Fingerprint => imu.Fingerprint;

    public string? Problem { get; private set; }

    public void Start() => imu.Start();

    public AttitudeReading? Sample(double nowS)
    {
        if (imu.Sample(nowS) is not { } raw)
        {
            return null;
        }

        fusion.Update(
            raw with
            {
                FieldUt = raw.FieldUt is { } field ? calibration.Apply(field) : null,
            },
            aid.EarthField(nowS),
            aid.Track(nowS)
        );
        Problem = fusion.HasHeading
            ? null
            : "Its heading is not known yet. Run calibrate-compass; with no compass, drive straight with a GNSS fix, or set attitude.start_heading_deg.";
        return fusion.HasHeading ? new(raw.AtS, fusion.SensorToSky, fusion.IsCompassDisturbed) : null;
    }

    public void Dispose() => imu.Dispose();
}
