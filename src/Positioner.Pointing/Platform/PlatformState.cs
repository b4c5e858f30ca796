using Positioner.Pointing.Geometry;
using Positioner.Pointing.Readings;

namespace Positioner.Pointing.Platform;

public enum AttitudeHealth
{
    Good,

    /// <summary>Readings are overdue, and the last motion is being carried on.</summary>
    Stale,
    Lost,
}

/// <summary>How the base lies, for each way of stabilising, and whether that can be believed.</summary>
internal sealed class PlatformState(PlatformSettings settings)
{
    private const double LevellingS = 2;
    private const double MostLatencyS = 2;
    private const double MostLeadS = 0.25;
    private readonly AttitudePredictor _predictor = new();
    private readonly Rotation _baseToSensor = settings.Mounting.ToRotation().Inverse();
    private Rotation _level = Rotation.Identity;
    private int _levelCount;
    private double _levelSinceS;
    private double _latencyS;
    private bool _isLevelled;

    public bool CompassDisturbed { get; private set; }

    public double ErrorDeg => settings.IsMoving ? _predictor.ErrorDeg : 0;

    private double OverdueS => _latencyS + Math.Max(0.08, 2.5 * _predictor.IntervalS);

    public void Observe(double nowS, in AttitudeReading reading)
    {
        double atS = reading.AtS - settings.DelayS,
            ageS = nowS - atS;
        var baseToSky = (reading.BaseToSky * _baseToSensor).Normalized();
        if (!double.IsFinite(baseToSky.W) || !(ageS > -MostLeadS && ageS < MostLatencyS + settings.DelayS))
        {
            return;
        }

        CompassDisturbed = reading.CompassDisturbed;
        if (settings.Mode == Stabilisation.Yaw)
        {
            baseToSky = Rotation.FromVectorDeg(new(0, 0, Attitude.FromRotation(baseToSky).YawDeg));
        }

        bool isFirst = double.IsInfinity(_predictor.LastAtS);
        if (_predictor.Add(atS, baseToSky, _latencyS + Tracking.Tracker.PeriodS))
        {
            _latencyS += (Math.Max(0, ageS) - _latencyS) * (isFirst ? 1 : 0.05);
            if (settings.Mode == Stabilisation.Level && !_isLevelled)
            {
                AverageLevel(nowS, baseToSky);
            }
        }
    }

    public void LevelAgain() => (_isLevelled, _levelCount) = (false, 0);

    public AttitudeHealth Health(double nowS)
    {
        if (!settings.IsMoving)
        {
            return settings.Mode == Stabilisation.None || _isLevelled ? AttitudeHealth.Good : AttitudeHealth.Lost;
        }

        double overdueS = nowS - _predictor.LastAtS - OverdueS;
        return overdueS <= 0 ? AttitudeHealth.Good
            : overdueS <= settings.CoastS ? AttitudeHealth.Stale
            : AttitudeHealth.Lost;
    }

    public Rotation BaseToSky(double timeS) => settings.IsMoving ? _predictor.At(timeS, OverdueS) : _level;

    private void AverageLevel(double nowS, Rotation baseToSky)
    {
        _levelSinceS = _levelCount == 0 ? nowS : _levelSinceS;
        _level = (_level * Rotation.FromVectorDeg((_level.Inverse() * baseToSky).ToVectorDeg() / ++_levelCount)).Normalized();
        _isLevelled = nowS - _levelSinceS >= LevellingS;
    }
}
