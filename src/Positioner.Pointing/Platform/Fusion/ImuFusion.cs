using Positioner.Pointing.Geometry;
using Positioner.Pointing.Platform.Compass;
using Positioner.Pointing.Platform.Geomagnetism;

namespace Positioner.Pointing.Platform.Fusion;

/// <summary>
/// Attitude from a gyro, levelled by gravity and turned to north by a compass or the course over ground.
/// The vehicle's own acceleration is taken out first, so that cornering is not taken for tilt.
/// </summary>
/// <param name="forward">The vehicle's forward direction in the sensor's frame.</param>
/// <param name="courseIsHeading">True for a vehicle on wheels, which goes where it faces.</param>
/// <param name="startHeadingDeg">The vehicle's true heading at the first sample, where it is known.</param>
public sealed class ImuFusion(Vector3d forward, bool courseIsHeading = true, double? startHeadingDeg = null)
{
    // Noise densities in °√s. That of gravity grows with the acceleration that is left unexplained.
    private const double GravityNoise = 0.05,
        ShakeNoise = 0.5,
        CompassNoise = 2,
        RestNoise = 0.05;
    private const double LongestStepS = 0.5,
        HeadingKeptS = 3,
        ShakeMemoryS = 2,
        CourseSigmaDeg = 1,
        CourseDelayS = 0.2,
        CourseGateDeg = 30,
        CompassSilentS = 1;
    private const int MaxRefusedCourses = 10;
    private readonly AttitudeFilter _filter = new();
    private readonly VehicleMotion _vehicle = new(forward);
    private readonly RestWatch _rest = new();
    private readonly FieldWatch _field = new();
    private readonly CompassJudge _compass = new();
    private double _atS = double.NaN,
        _fieldS = double.NaN,
        _courseS = double.NegativeInfinity,
        _shakeDeg2;
    private Vector3d _gyroDegS;
    private int _refusedCourses;
    private bool _compassRefused;

    public Rotation SensorToSky => _filter.SensorToSky;

    /// <summary>Until this is true, only the tilt means anything.</summary>
    public bool HasHeading { get; private set; }

    public bool IsCompassDisturbed => _compassRefused || _atS - _fieldS > CompassSilentS;

    private double HeadingDeg => SensorToSky.Apply(forward) is var nose ? Angle.Atan2Deg(nose.Y, nose.X) : 0;

    /// <param name="sample">With its field already calibrated.</param>
    public void Update(in ImuSample sample, in EarthField earth, GroundTrack? track)
    {
        double dt = sample.AtS - _atS;
        if (dt <= 0 || !double.IsFinite(sample.AtS) || !sample.GyroDegS.IsFinite || !sample.AccelMS2.IsFinite)
        {
            return;
        }

        var rateDegS = sample.GyroDegS - _filter.BiasDegS;
        var gravity = _vehicle.AccelerationMS2(sample.AtS, rateDegS, track) - sample.AccelMS2;
        if (dt <= LongestStepS)
        {
            _filter.Predict((sample.GyroDegS + _gyroDegS) / 2, dt);
            Level(gravity, dt);
            LearnBias(sample, dt, track);
        }
        else
        {
            Restart(gravity, dt);
        }

        (_atS, _gyroDegS) = (sample.AtS, sample.GyroDegS);
        if (sample.FieldUt is { IsFinite: true } field)
        {
            UseCompass(SensorToSky.Apply(field), earth, track);
        }

        if (courseIsHeading && track is { FirmCourseDeg: { } courseDeg, AtS: var fixS } && fixS - _courseS >= CourseDelayS)
        {
            UseCourse(courseDeg, _courseS = fixS, SensorToSky.Apply(rateDegS).Z);
        }
    }

    // At the first sample, and after a gap in which the vehicle may have done anything.
    private void Restart(Vector3d gravity, double gapS)
    {
        var (measured, down) = (SensorToSky.Apply(gravity), new Vector3d(0, 0, 1));
        var axis = measured.Cross(down);
        _filter.Turn((axis.Length > 0 ? axis.Normalized() : new(1, 0, 0)) * measured.AngleToDeg(down));
        _filter.Loosen(AttitudeFilter.North, 5);
        _filter.Loosen(AttitudeFilter.East, 5);
        _filter.Loosen(AttitudeFilter.Down, 10);
        (HasHeading, _shakeDeg2) = (HasHeading && gapS <= HeadingKeptS, 1);
        if (double.IsNaN(gapS) && startHeadingDeg is { } known)
        {
            SetHeading(known - HeadingDeg);
        }
    }

    // Linear in the horizontal force, so that shaking averages out.
    private void Level(Vector3d gravity, double dt)
    {
        var tiltDeg = (SensorToSky.Apply(gravity) / ImuSample.GravityMS2 - new Vector3d(0, 0, 1)) * Angle.DegPerRad;
        _shakeDeg2 += (tiltDeg.Dot(tiltDeg) - _shakeDeg2) * Math.Min(1, dt / ShakeMemoryS);
        double variance = (GravityNoise * GravityNoise + ShakeNoise * ShakeNoise * _shakeDeg2) / dt;
        _filter.Correct(AttitudeFilter.North, tiltDeg.Y, variance);
        _filter.Correct(AttitudeFilter.East, -tiltDeg.X, variance);
    }

    private void LearnBias(in ImuSample sample, double dt, GroundTrack? track)
    {
        if (!_rest.IsAtRest(sample, dt) || track?.SpeedMS > 0.5)
        {
            return;
        }

        // A slow, steady turn looks like rest, but not like the bias known so far.
        var (mean, error) = (_rest.MeanGyroDegS - _filter.BiasDegS, sample.GyroDegS - _filter.BiasDegS);
        ReadOnlySpan<double> means = [mean.X, mean.Y, mean.Z],
            errors = [error.X, error.Y, error.Z];
        for (int axis = 0; axis < 3; axis++)
        {
            if (Math.Abs(means[axis]) < 0.1 + 4 * Math.Sqrt(_filter.Variance(AttitudeFilter.Bias + axis)))
            {
                _filter.Correct(AttitudeFilter.Bias + axis, errors[axis], RestNoise * RestNoise / dt);
            }
        }
    }

    private void UseCompass(Vector3d fieldNed, in EarthField earth, GroundTrack? track)
    {
        double errorDeg = earth.HeadingErrorDeg(fieldNed),
            dt = _atS - _fieldS;
        var verdict = _compass.Judge(
            _atS,
            HeadingDeg + errorDeg,
            HasHeading ? errorDeg : null,
            _field.IsNormal(_atS, fieldNed, earth),
            track
        );
        (_fieldS, _compassRefused) = (_atS, verdict == CompassVerdict.Disturbed);
        if (verdict == CompassVerdict.Restart)
        {
            SetHeading(errorDeg);
        }
        else if (verdict == CompassVerdict.Believed && dt > 0)
        {
            _filter.Correct(AttitudeFilter.Down, errorDeg, CompassNoise * CompassNoise / Math.Min(dt, LongestStepS));
        }
    }

    // The receiver's delay is known only roughly, so a course counts for less in a turn.
    private void UseCourse(double courseDeg, double fixS, double turnDegS)
    {
        double errorDeg = Angle.Wrap180(courseDeg + turnDegS * (_atS - fixS + CourseDelayS) - HeadingDeg);
        _refusedCourses = Math.Abs(errorDeg) > CourseGateDeg ? _refusedCourses + 1 : 0;
        if (!HasHeading || (_refusedCourses > MaxRefusedCourses && (IsCompassDisturbed || double.IsNaN(_fieldS))))
        {
            SetHeading(errorDeg);
        }
        else if (_refusedCourses == 0)
        {
            _filter.Correct(AttitudeFilter.Down, errorDeg, CourseSigmaDeg * CourseSigmaDeg + Math.Pow(turnDegS * CourseDelayS, 2));
        }
    }

    private void SetHeading(double errorDeg)
    {
        // The tilt errors are held in the sky's frame, and what links them to the bias does not survive the turn.
        _filter.Turn(new(0, 0, Angle.Wrap180(errorDeg)));
        _filter.Loosen(AttitudeFilter.North, Math.Sqrt(_filter.Variance(AttitudeFilter.North)));
        _filter.Loosen(AttitudeFilter.East, Math.Sqrt(_filter.Variance(AttitudeFilter.East)));
        _filter.Loosen(AttitudeFilter.Down, 3);
        HasHeading = true;
    }
}
