using Positioner.Pointing;
using Positioner.Pointing.Geometry;

namespace Positioner.Controller.Files;

/// <summary>Reads a recording of a platform's attitude, for replay.</summary>
internal static class MotionFile
{
    private static readonly CsvColumn Yaw = new("yaw_deg", "yaw", "heading_deg", "heading");
    private static readonly CsvColumn Pitch = new("pitch_deg", "pitch");
    private static readonly CsvColumn Roll = new("roll_deg", "roll");

    /// <summary>In order of time, each time once.</summary>
    public static IReadOnlyList<(double TimeS, Attitude Attitude)> Read(string path)
    {
        var samples = TimeSeriesFile.Read(path, [Yaw, Pitch, Roll], AttitudeOf);
        return samples.Count >= 2
            ? samples
            : throw new BadInputException($"{path} holds fewer than two attitudes. Give a row for each moment.");
    }

    private static Attitude AttitudeOf(CsvRow row) =>
        new(row.Number(Yaw, -1e6, 1e6), row.Number(Pitch, -90, 90), row.Number(Roll, -180, 180));
}
