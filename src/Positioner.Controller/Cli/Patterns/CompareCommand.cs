using System.CommandLine;
using Positioner.Controller.Files;
using Positioner.Controller.Hosting;
using Positioner.Controller.Reports.Patterns;
using Positioner.Pointing;
using Positioner.Pointing.Patterns;

namespace Positioner.Controller.Cli.Patterns;

internal static class CompareCommand
{
    public static Command Create(Terminal terminal)
    {
        var earlier = new Argument<string>("EARLIER") { Description = "The results of 'pattern' for one period." };
        var later = new Argument<string>("LATER") { Description = "Those for another." };
        var output = Options.Text("--out", "DIR", "Also writes change.csv and change.png there.");
        var format = Options.Format();
        var command = new Command("compare", "Lists where the antenna has changed by more than the uncertainty.")
        {
            earlier,
            later,
            output,
            format,
        };
        command.SetAction(parsed =>
        {
            var change = Regions.Changes(
                new PatternFolder(parsed.GetRequiredValue(earlier)).ReadMap(),
                new PatternFolder(parsed.GetRequiredValue(later)).ReadMap()
            )
                ?? throw new BadInputException(
                    "The two patterns have no known direction in common. Log more passes; 'pattern gaps' says which."
                );
            if (parsed.GetValue(output) is { } path)
            {
                PatternFolder.ForWriting(path).Write(change);
            }

            terminal.Error.WriteLine(
                $"The whole pattern moved by {change.OverallDb:+0.00;-0.00} dB, which the transmitter or the station may have caused. Places that changed beyond that: {change.Regions.Count}."
            );
            using var table = new TableWriter(
                terminal.Out,
                parsed.GetValue(format),
                "off_nadir_deg",
                "azimuth_deg",
                "change_db",
                "sigma_db",
                "area_deg2"
            );
            foreach (var region in change.Regions)
            {
                table.Row(
                    Cell.Degrees(region.OffNadirDeg),
                    Cell.Degrees(region.AzimuthDeg),
                    Cell.Number(region.Difference.Db, 2),
                    Cell.Number(region.Difference.SigmaDb, 2),
                    Cell.Number(region.AreaDeg2, 1)
                );
            }
        });
        return command;
    }
}
