using Positioner.Controller.Devices;
using Positioner.Pointing.Platform;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Readiness;

/// <summary>Works out each part's condition afresh from what is true now, so that none outlives its cause. Any thread may ask.</summary>
internal sealed class ReadinessCheck(StationDevices devices, StationClock clock, Whereabouts whereabouts, bool hasCrashedInMotion)
{
    // Sensors get this long after the start before their silence is news.
    private const double GraceS = 5;

    // NTP and a receiver's first fix take longer.
    private const double FirstFixS = 300;
    private readonly double _startS = clock.NowS;
    private volatile (Part Part, Func<string?> Problem)[] _services = [];

    /// <summary>Adds a part that runs beside the station, such as the broker's link.</summary>
    public void Watch(Part part, Func<string?> problem) => _services = [.. _services, (part, problem)];

    /// <summary>One for each part that this station has.</summary>
    public List<Condition> Assess(in Snapshot snapshot)
    {
        double uptimeS = snapshot.Tick.NowS - _startS;
        List<Condition> conditions =
        [
            Condition.Of(Part.Mount, Diagnosis.MountFaults(snapshot) is [var fault, ..] ? fault : null),
            Homed(snapshot),
            Condition.Of(Part.Drive, devices.Mount.Problem),
            Patient(Part.Clock, clock.Problem, uptimeS < FirstFixS && !clock.IsContradicted),
        ];
        if (devices.Attitude is { } attitude)
        {
            string? silence =
                snapshot.AttitudeHealth == AttitudeHealth.Lost ? "No fresh attitude is arriving. Check the attitude source." : null;
            conditions.Add(Sensor(Part.Attitude, attitude.Problem, silence, uptimeS));
        }

        if (devices.Position is { } position)
        {
            string? doubt = whereabouts.Problem(snapshot.Tick.NowS);
            conditions.Add(
                Patient(Part.Position, position.Problem ?? doubt, position.Problem is null && !whereabouts.HasFix && uptimeS < FirstFixS)
            );
        }

        if (devices.Level is { } level)
        {
            string? silence = snapshot.LevelDb is null ? "No fresh signal level is arriving. Check the receiver." : null;
            conditions.Add(Sensor(Part.Signal, level.Problem ?? Diagnosis.PeakingProblem(snapshot), silence, uptimeS));
        }

        conditions.AddRange(
            _services
                .GroupBy(service => service.Part)
                .Select(part => Condition.Of(part.Key, Join(part.Select(service => service.Problem()))))
        );
        return conditions;
    }

    private static string? Join(IEnumerable<string?> problems) =>
        string.Join(' ', problems.OfType<string>()) is { Length: > 0 } text ? text : null;

    private static Condition Patient(Part part, string? cause, bool isEarly) =>
        cause is not null && isEarly ? new(part, Status.Waiting, cause) : Condition.Of(part, cause);

    private static Condition Sensor(Part part, string? problem, string? silence, double uptimeS) =>
        problem is null && silence is not null && uptimeS < GraceS ? new(part, Status.Waiting) : Condition.Of(part, problem ?? silence);

    private Condition Homed(in Snapshot snapshot)
    {
        if (snapshot.IsHomed)
        {
            return new(Part.Homed);
        }

        string reason = hasCrashedInMotion ? ": it was moving when the controller last ended" : "";
        return snapshot.Mode == Mode.Home || devices.Mount.IsAbsolute
            ? new(Part.Homed, Status.Waiting)
            : Condition.Of(Part.Homed, $"The mount is not homed{reason}. Send home or set-position.");
    }
}
