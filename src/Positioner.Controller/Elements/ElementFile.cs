using Positioner.Controller.Files;
using Positioner.Pointing;
using Positioner.Pointing.Orbits;

namespace Positioner.Controller.Elements;

/// <summary>A file of element sets, read again when it changes.</summary>
internal sealed class ElementFile(string path, Action<string> warn) : IElementSource
{
    public const int MaxBytes = 128 * TextFile.Mebibyte;
    private (DateTime Written, long Length) _stamp;

    public IReadOnlyList<ElementSet> Sets { get; private set; } = [];

    public string? Problem { get; private set; }

    public static IReadOnlyList<ElementSet> Parse(string text, string name, Action<string> warn)
    {
        var reading = ElementReader.Read(text, name);
        foreach (string warning in reading.Warnings)
        {
            warn(warning);
        }

        return reading.Sets;
    }

    public void Load()
    {
        _stamp = Stamp();
        Sets = Parse(TextFile.Read(path, MaxBytes), path, warn);
        Problem = null;
    }

    public void TryLoad() => Attempt(Load);

    public Task RefreshAsync(CancellationToken cancellation)
    {
        Attempt(() =>
        {
            if (Stamp() != _stamp)
            {
                Load();
            }
        });
        return Task.CompletedTask;
    }

    private void Attempt(Action read)
    {
        try
        {
            read();
        }
        catch (Exception error) when (error is BadInputException or IOException or UnauthorizedAccessException)
        {
            Problem =
                $"{error.Message} {(Sets.Count > 0 ? "The elements read from it before stay in use." : "It is read again when it changes.")}";
        }
    }

    private (DateTime, long) Stamp()
    {
        var file = File.Exists(path) ? new FileInfo(path) : null;
        file = file?.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? file;
        return file is { Exists: true } ? (file.LastWriteTimeUtc, file.Length) : default;
    }
}
