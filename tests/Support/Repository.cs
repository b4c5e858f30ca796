namespace Positioner.TestSupport;

/// <summary>Finds the checkout, and the optional things around it. A test that lacks one skips visibly.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string File(string relativePath) => Path.Combine(Root, relativePath);

    /// <summary>A file or folder of the public data and reference answers kept beside the checkout.</summary>
    public static string Shared(string relativePath)
    {
        string path = Path.GetFullPath(Path.Combine(Root, "..", "shared", relativePath));
        Assert.SkipUnless(Path.Exists(path), $"Needs ../shared/{relativePath}.");
        return path;
    }

    /// <summary>The rows of a plain CSV file there, by column name.</summary>
    public static IReadOnlyList<IReadOnlyDictionary<string, string>> SharedCsv(string relativePath)
    {
        string[][] lines =
        [
            .. System.IO.File.ReadLines(Shared(relativePath)).Where(line => line.Length > 0).Select(line => line.Split(',')),
        ];
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }

    /// <summary>The full path of an installed program.</summary>
    public static string Tool(string name)
    {
        string? path = $"{Environment.GetEnvironmentVariable("PATH")}{Path.PathSeparator}/usr/sbin"
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(System.IO.File.Exists);
        Assert.SkipWhen(path is null, $"Needs {name} on PATH.");
        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!System.IO.File.Exists(Path.Combine(folder.FullName, "Positioner.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}
