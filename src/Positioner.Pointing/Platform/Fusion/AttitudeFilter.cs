using Positioner.Pointing.Geometry;

namespace Positioner.Pointing.Platform.Fusion;

/// <summary>
/// An error-state Kalman filter of attitude and gyro bias. States 0 to 2 are the turn about north, east and down that
/// would correct the attitude, in degrees; 3 to 5 are the errors of the bias, in the sensor's frame.
/// </summary>
internal sealed class AttitudeFilter
{
    public const int North = 0,
        East = 1,
        Down = 2,
        Bias = 3;
    private const int States = 6;

    // A consumer MEMS gyro: noise in °/√s, error of scale and alignment, and bias at the start and as it wanders.
    private const double GyroNoise = 0.02,
        ScaleError = 0.005,
        StartBiasDegS = 2,
        BiasWander = 0.002;
    private readonly double[,] _covariance = new double[States, States];

    public AttitudeFilter()
    {
        for (int i = Bias; i < States; i++)
        {
            _covariance[i, i] = StartBiasDegS * StartBiasDegS;
        }
    }

    public Rotation SensorToSky { get; private set; } = Rotation.Identity;

    public Vector3d BiasDegS { get; private set; }

    public double Variance(int state) => _covariance[state, state];

    /// <summary>Turns the attitude about a sky axis, with no effect on the bias.</summary>
    public void Turn(Vector3d turnDeg) => SensorToSky = (Rotation.FromVectorDeg(turnDeg) * SensorToSky).Normalized();

    /// <summary>Forgets what was known of one state.</summary>
    public void Loosen(int state, double sigma)
    {
        for (int i = 0; i < States; i++)
        {
            _covariance[i, state] = _covariance[state, i] = i == state ? sigma * sigma : 0;
        }
    }

    public void Predict(Vector3d gyroDegS, double dt)
    {
        var rate = gyroDegS - BiasDegS;
        SensorToSky = (SensorToSky * Rotation.FromVectorDeg(rate * dt)).Normalized();

        // P becomes F P F', where F adds −R dt times the bias error to the attitude error.
        var p = _covariance;
        for (int i = 0; i < States; i++)
        {
            var change = SensorToSky.Apply(new(p[3, i], p[4, i], p[5, i])) * dt;
            (p[0, i], p[1, i], p[2, i]) = (p[0, i] - change.X, p[1, i] - change.Y, p[2, i] - change.Z);
        }

        for (int i = 0; i < States; i++)
        {
            var change = SensorToSky.Apply(new(p[i, 3], p[i, 4], p[i, 5])) * dt;
            (p[i, 0], p[i, 1], p[i, 2]) = (p[i, 0] - change.X, p[i, 1] - change.Y, p[i, 2] - change.Z);
            p[i, i] += dt * (i < Bias ? GyroNoise * GyroNoise + ScaleError * ScaleError * rate.Dot(rate) : BiasWander * BiasWander);
        }
    }

    /// <summary>Takes in a measurement of one state's error.</summary>
    public void Correct(int state, double error, double variance)
    {
        Span<double> column = stackalloc double[States];
        for (int i = 0; i < States; i++)
        {
            column[i] = _covariance[i, state];
        }

        double total = column[state] + variance;
        for (int i = 0; i < States; i++)
        {
            for (int j = i; j < States; j++)
            {
                _covariance[j, i] = _covariance[i, j] -= column[i] * column[j] / total;
            }
        }

        Turn(new Vector3d(column[0], column[1], column[2]) * (error / total));
        BiasDegS += new Vector3d(column[3], column[4], column[5]) * (error / total);
    }
}
