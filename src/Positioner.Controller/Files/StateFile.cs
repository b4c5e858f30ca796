using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace Positioner.Controller.Files;

internal interface IVersioned
{
    int Version { get; }
}

/// <summary>
/// A small JSON file that the controller keeps across restarts. A power cut leaves the old or the new one, never
/// a part. With no path, as in a simulation, nothing is stored.
/// </summary>
internal sealed class StateFile<T>(string? path, JsonTypeInfo<T> type, int version, Action<string> warn)
    where T : class, IVersioned
{
    private const int MaxBytes = 4 * TextFile.Mebibyte;

    public T? Load()
    {
        if (!File.Exists(path))
        {
            return null;
        }

        try
        {
            if (JsonSerializer.Deserialize(TextFile.Read(path, MaxBytes), type) is { } value && value.Version == version)
            {
                return value;
            }
        }
        catch (Exception error) when (error is JsonException or Pointing.BadInputException or IOException)
        {
            // Reported below, as a file from a later release is.
        }

        // The next save would overwrite it, so a copy is kept.
        warn($"{path} is damaged or from a later release, and is not used. A copy is kept as {path}.unread.");
        Try(() => File.Copy(path, path + ".unread", overwrite: true));
        return null;
    }

    public bool Save(T value)
    {
        bool saved = path is null || Try(() => WholeFile.Write(path, JsonSerializer.SerializeToUtf8Bytes(value, type)));
        if (!saved)
        {
            warn($"{path} cannot be written. Check that the disk has room and is writable.");
        }

        return saved;
    }

    public bool Delete() => !File.Exists(path) || Try(() => WholeFile.Delete(path));

    private static bool Try(Action action)
    {
        try
        {
            action();
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
