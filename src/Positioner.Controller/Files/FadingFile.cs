using Positioner.Drivers.Simulation;
using Positioner.Pointing;

namespace Positioner.Controller.Files;

/// <summary>Reads a recorded level, whose fading is to be replayed.</summary>
internal static class FadingFile
{
    public const string UsualColumn = "level_db";
    private const double MostLevelDb = 1000;

    public static RecordedFading Read(string path, string levelColumn)
    {
        var level = new CsvColumn(levelColumn);
        var samples = TimeSeriesFile.Read(path, [level], row => row.Number(level, -MostLevelDb, MostLevelDb));
        return samples.Count >= 2
            ? new(samples)
            : throw new BadInputException($"{path} holds fewer than two levels. Give a row for each moment.");
    }
}
