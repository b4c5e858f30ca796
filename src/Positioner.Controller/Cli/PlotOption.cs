using System.CommandLine;
using Positioner.Pointing;

namespace Positioner.Controller.Cli;

/// <summary>The <c>--plot</c> option, and the file that it names.</summary>
internal static class PlotOption
{
    public static Option<string> Create(string what) => Options.Text("--plot", "FILE.png", $"Draws {what}.");

    public static string? PathOf(ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is not { } path ? null
        : path.EndsWith(".png", StringComparison.OrdinalIgnoreCase) && !Directory.Exists(path) ? path
        : throw new BadInputException($"{option.Name}: the picture is a PNG. Give a file name that ends in .png.");
}
