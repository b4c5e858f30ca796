using Positioner.Pointing;

namespace Positioner.Controller.Files;

/// <summary>Reads a recording whose rows are stamped in seconds, or with a date and time.</summary>
internal static class TimeSeriesFile
{
    private const double MostSeconds = 1e10;
    private static readonly CsvColumn Seconds = new("time_s", "seconds", "t", "unix_s") { IsOptional = true };
    private static readonly CsvColumn Time = new("time", "timestamp") { IsOptional = true };

    /// <summary>In order of time, each time once.</summary>
    public static IReadOnlyList<(double TimeS, T Value)> Read<T>(string path, CsvColumn[] columns, Func<CsvRow, T> valueOf)
    {
        var table = CsvTable.Read(path, [Seconds, Time, .. columns]);
        if (!table.Has(Seconds) && !table.Has(Time))
        {
            throw new BadInputException($"{path} has no column time_s or time. Add one.");
        }

        var samples = table.Rows.Select(row => (TimeS: TimeOf(row), Value: valueOf(row)));
        return [.. samples.OrderBy(sample => sample.TimeS).DistinctBy(sample => sample.TimeS)];

        double TimeOf(CsvRow row) => table.Has(Seconds) ? row.Number(Seconds, -MostSeconds, MostSeconds) : row.Time(Time).UnixSeconds;
    }
}
