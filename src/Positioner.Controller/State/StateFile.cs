using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace Positioner.Controller.State;

internal interface IVersioned
{
    int Version { get; }
}

/// <summary>A small JSON file that the controller keeps across restarts.</summary>
internal sealed class StateFile<T>(IShelf shelf, string name, JsonTypeInfo<T> type, int version, Action<string> warn)
    where T : class, IVersioned
{
    public bool Exists => shelf.Has(name);

    public T? Load()
    {
        if (!Exists)
        {
            return null;
        }

        try
        {
            if (JsonSerializer.Deserialize(shelf.Read(name), type) is { } value && value.Version == version)
            {
                return value;
            }
        }
        catch (Exception error) when (error is JsonException or Pointing.BadInputException or IOException)
        {
            // Reported below, as a file from a later release is.
        }

        // The next save would overwrite it, so a copy is kept.
        string copy = name + ".unread";
        warn($"{shelf.PathOf(name)} is damaged or from a later release, and is not used. A copy is kept as {shelf.PathOf(copy)}.");
        Try(() => shelf.Copy(name, copy));
        return null;
    }

    public bool Save(T value)
    {
        bool saved = Try(() => shelf.Write(name, JsonSerializer.SerializeToUtf8Bytes(value, type)));
        if (!saved)
        {
            warn($"{shelf.PathOf(name)} cannot be written. Check that the disk has room and is writable.");
        }

        return saved;
    }

    public bool Delete() => !Exists || Try(() => shelf.Delete(name));

    /// <summary>Leaves a file with nothing in it, which even a full disk has room for.</summary>
    public bool Empty() => Try(() => shelf.Write(name, []));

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
