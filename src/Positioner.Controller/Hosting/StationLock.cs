namespace Positioner.Controller.Hosting;

/// <summary>Keeps a second controller off a station's files, and so off its mount.</summary>
internal static class StationLock
{
    public static bool IsHeld(string dataDir, string station)
    {
        IDisposable? held = null;
        bool isHeld = File.Exists(PathOf(dataDir, station)) && !TryTake(dataDir, station, out held);
        held?.Dispose();
        return isHeld;
    }

    /// <summary>A folder that cannot be written gives no lock, and stops nothing.</summary>
    public static IDisposable? Take(string dataDir, string station) =>
        TryTake(dataDir, station, out var held)
            ? held
            : throw new IOException(
                $"Station '{station}' is already running on {dataDir}. Stop that controller, or give this one another station.name."
            );

    private static string PathOf(string dataDir, string station) => Path.Combine(dataDir, $"{station}.lock");

    private static bool TryTake(string dataDir, string station, out IDisposable? held)
    {
        held = null;
        string path = PathOf(dataDir, station);
        try
        {
            Directory.CreateDirectory(dataDir);
            held = new FileStream(path, FileMode.OpenOrCreate, FileAccess.Read, FileShare.None);
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return error is UnauthorizedAccessException || !File.Exists(path);
        }
    }
}
