using Microsoft.Data.Sqlite;

namespace Positioner.Controller.Storage;

/// <summary>A pass log that SQLite cannot read. One from a later release is not damaged, and is left alone.</summary>
internal static class DamagedLog
{
    private static readonly string[] Suffixes = ["-wal", "-shm", ""];

    public static bool IsShownBy(Exception error) =>
        (error as SqliteException ?? error.InnerException as SqliteException)?.SqliteErrorCode
            is SQLitePCL.raw.SQLITE_NOTADB
                or SQLitePCL.raw.SQLITE_CORRUPT;

    /// <summary>Renames the log, with its journal, and returns the new name. Nothing is deleted or overwritten.</summary>
    public static string SetAside(string path)
    {
        string aside = Enumerable.Range(1, int.MaxValue).Select(number => $"{path}.damaged-{number}").First(name => !Path.Exists(name));
        foreach (string suffix in Suffixes.Where(suffix => File.Exists(path + suffix)))
        {
            File.Move(path + suffix, aside + suffix);
        }

        return aside;
    }
}
