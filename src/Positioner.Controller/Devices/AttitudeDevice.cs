using Positioner.Controller.Configuration;
using Positioner.Controller.State;
using Positioner.Drivers;
using Positioner.Drivers.Chips;
using Positioner.Drivers.Links;
using Positioner.Drivers.Navigation;
using Positioner.Drivers.Orientation;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Platform.Compass;
using Positioner.Pointing.Platform.Fusion;
using Positioner.Pointing.Readings;

namespace Positioner.Controller.Devices;

/// <summary>Where the attitude comes from.</summary>
/// <param name="Talker">For NMEA.</param>
/// <param name="Mounting">How the sensor lies against the base.</param>
internal sealed record AttitudeDevice(
    string Source,
    LinkAddress? Talker,
    I2cAddress Address,
    Attitude Mounting,
    bool UsesCompass,
    bool CourseIsHeading,
    double? DeclinationDeg,
    double? StartHeadingDeg
)
{
    private const double PeriodS = 0.01,
        FrozenS = 0.5;

    public bool IsMpu => Source is "mpu9250" or "mpu6050";

    public bool IsChip => IsMpu || Source == "bno055";

    public string ChipName => $"The {(IsMpu ? $"MPU-{Source[3..]}" : "BNO055")} on {Address}";

    /// <summary>The base's forward direction in the sensor's frame.</summary>
    private Vector3d Forward => Mounting.ToRotation().Inverse().Apply(new(1, 0, 0));

    /// <param name="positionTalker">One talker often gives both.</param>
    public static AttitudeDevice Read(Section attitude, Wiring wiring, LinkAddress? positionTalker)
    {
        string source = attitude.Choice("source", "none", "mqtt", "nmea", "bno055", "mpu9250", "mpu6050", "simulated");
        var talker = Wiring.Talker(attitude) ?? positionTalker;
        attitude.Require(
            "source",
            source != "nmea" || talker is not null,
            "is \"nmea\", but no talker is named. Add attitude.device or attitude.address."
        );
        return new(
            source,
            source == "nmea" ? talker : null,
            wiring.I2c(attitude, source == "bno055" ? 0x28 : 0x68, source is "bno055" or "mpu9250" or "mpu6050"),
            AttitudeKey.Read(attitude, "mounting_deg", 180),
            attitude.Flag("compass", true),
            attitude.Flag("course_is_heading", true),
            attitude.OptionalNumber("declination_deg", -180, 180),
            attitude.OptionalNumber("start_heading_deg", -360, 360)
        );
    }

    public Mpu9250 OpenMpu(IBuses buses) =>
        new(buses.Open(Address), UsesCompass ? () => buses.Open(Address with { Address = Mpu9250.CompassAddress }) : null);

    public Bno055 OpenBno(IBuses buses, StoredCompass? compass, NavigationAid aid) =>
        new(buses.Open(Address), compass?.Profile, Forward, aid);

    public ISensor<AttitudeReading> StartChip(IBuses buses, StoredCompass? compass, NavigationAid aid, TimeProvider time)
    {
        var fusion = new ImuFusion(Forward, CourseIsHeading, StartHeadingDeg);
        return ChipSensor.Start(ChipName, Open, PeriodS, FrozenS, time);

        IChip<AttitudeReading> Open() =>
            IsMpu ? new FusedImu(OpenMpu(buses), fusion, compass?.Iron ?? IronCalibration.None, aid) : OpenBno(buses, compass, aid);
    }
}
