using Positioner.Drivers.Linux;

namespace Positioner.Controller.Files;

internal static class WholeFile
{
    /// <summary>Replaces a file in one step, so that a power cut or a reader never meets half of it.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        Directory.CreateDirectory(FolderOf(path));
        string draft = $"{path}.{Environment.ProcessId}.tmp";
        try
        {
            using (var stream = new FileStream(draft, FileMode.Create))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, path, overwrite: true);
            Folder.Sync(FolderOf(path));
        }
        finally
        {
            File.Delete(draft);
        }
    }

    public static void Write(string path, ReadOnlySpan<byte> bytes) => Write(path, new MemoryStream(bytes.ToArray()).CopyTo);

    public static void Write(string path, string text) => Write(path, System.Text.Encoding.UTF8.GetBytes(text));

    /// <summary>Deletes a file so that a power cut cannot bring it back.</summary>
    public static void Delete(string path)
    {
        File.Delete(path);
        Folder.Sync(FolderOf(path));
    }

    private static string FolderOf(string path) => Path.GetDirectoryName(Path.GetFullPath(path))!;
}
