using System.CommandLine;
using Positioner.Controller.Cli;
using Positioner.Controller.Files;
using Positioner.Pointing;

namespace Positioner.Controller.Reports;

/// <summary>The <c>--plot</c> option, and the file that it names.</summary>
internal static class Picture
{
    public static Option<string> Option(string what) => Options.Text("--plot", "FILE.png", $"Draws {what}.");

    public static string? PathOf(ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is not { } path ? null
        : path.EndsWith(".png", StringComparison.OrdinalIgnoreCase) && !Directory.Exists(path) ? path
        : throw new BadInputException($"{option.Name}: the picture is a PNG. Give a file name that ends in .png.");

    public static void Save(string path, ScottPlot.Image image)
    {
        using (image)
        {
            WholeFile.Write(path, image.GetImageBytes(ScottPlot.ImageFormat.Png));
        }
    }
}
