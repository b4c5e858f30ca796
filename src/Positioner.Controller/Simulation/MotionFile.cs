using Positioner.Controller.Files;
using Positioner.Pointing;
using Positioner.Pointing.Geometry;

namespace Positioner.Controller.Simulation;

/// <summary>Reads a recording of a platform's attitude, for replay.</summary>
internal static class MotionFile
{
    private static readonly CsvColumn Seconds = new("time_s", "seconds", "t") { IsOptional = true },
        Time = new("time", "timestamp") { IsOptional = true };
    private static readonly CsvColumn Yaw = new("yaw_deg", "yaw", "heading_deg", "heading"),
        Pitch = new("pitch_deg", "pitch"),
        Roll = new("roll_deg", "roll");

    /// <summary>In order of time, each time once.</summary>
    public static IReadOnlyList<(double TimeS, Attitude Attitude)> Read(string path)
    {
        var table = CsvTable.Read(path, Seconds, Time, Yaw, Pitch, Roll);
        if (!table.Has(Seconds) && !table.Has(Time))
        {
            throw new BadInputException($"{path} has no column time_s or time. Add one.");
        }

        List<(double, Attitude)> samples =
        [
            .. table
                .Rows.Select(row =>
                    (
                        TimeS: table.Has(Seconds) ? row.Number(Seconds, -1e10, 1e10) : row.Time(Time).UnixSeconds,
                        Attitude: new Attitude(row.Number(Yaw, -1e6, 1e6), row.Number(Pitch, -90, 90), row.Number(Roll, -180, 180))
                    )
                )
                .OrderBy(sample => sample.TimeS)
                .DistinctBy(sample => sample.TimeS),
        ];
        return samples.Count >= 2
            ? samples
            : throw new BadInputException($"{path} holds fewer than two attitudes. Give a row for each moment.");
    }
}
