using System.CommandLine;
using Positioner.Controller.Files;
using Positioner.Controller.Hosting;
using Positioner.Pointing;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Orbits;
using Positioner.Pointing.Passes;
using Positioner.Pointing.Targets;

namespace Positioner.Controller.Cli.Orbits;

internal static class PassesCommand
{
    private const double MaxHours = 10 * 366 * 24;
    private const double MaxObjectHours = 10_000_000;
    private const int MostObjectsNamed = 20;

    public static Command Create(Terminal terminal)
    {
        var hours = Options.Text("--hours", "HOURS", "How far to look ahead. The default is 24.");
        var minEl = Options.Text("--min-el", "DEG", "The elevation at which a pass rises and sets. The default is 0.");
        var format = Options.Format();
        var command = new Command("passes", "Lists the passes of one satellite, or of all, in order of rise.") { hours, minEl, format };
        var shared = new OrbitOptions(command, TimeOptions.From | TimeOptions.To);
        command.SetAction(parsed =>
        {
            var input = shared.Read(parsed, terminal);
            double? givenHours = parsed.Number(hours, 0, MaxHours);
            var to =
                input.To is null ? input.From.AddSeconds((givenHours ?? 24) * 3600)
                : givenHours is null ? input.To.Value
                : throw new BadInputException("Give --hours or --to, not both.");
            var (site, mask) = (input.Site, HorizonMask.Flat(parsed.Number(minEl, -90, 90) ?? 0));
            var sets = input.Sat is null ? input.Catalogue.All : [input.Satellite().Elements];
            double spanHours = Options.InRange(
                "The span in hours",
                (to - input.From) / 3600,
                0,
                Math.Min(MaxHours, Math.Floor(MaxObjectHours / sets.Count))
            );

            var found = Search(sets, site, input.From, to, mask);
            WarnOfLost([.. found.Select(one => one.WhyLost).OfType<string>()], terminal);
            if (input.Sat is null && sets.Count(set => ElementAge.IsOld(set, input.From)) is > 0 and var old)
            {
                terminal.Warn(
                    $"{old} of {sets.Count} objects have old elements for {input.From}, so their passes may be off. Fetch newer ones."
                );
            }

            if (found is [{ Passes: [] or [{ Rise: null, Set: null }] } only])
            {
                terminal.Error.WriteLine(
                    $"{only.Set.Label} stays {(only.Passes.Length == 0 ? "below" : "above")} {mask.LowestDeg}° for all {spanHours:0.##} hours."
                );
            }

            Write(found, input.From, terminal, parsed.GetValue(format));
        });
        return command;
    }

    /// <summary>Searches on all cores.</summary>
    public static ObjectPasses[] Search(IReadOnlyList<ElementSet> sets, Site site, Instant from, Instant to, HorizonMask mask)
    {
        var found = new ObjectPasses[sets.Count];
        Parallel.For(0, sets.Count, i =>
        {
            var satellite = new SatelliteTarget(sets[i]);
            found[i] = new(
                sets[i],
                [.. PassFinder.Find(satellite, site, from, to, mask)],
                satellite.WhyNoPosition(from) ?? satellite.WhyNoPosition(to)
            );
        });
        return found;
    }

    private static void WarnOfLost(List<string> reasons, Terminal terminal)
    {
        reasons.Take(MostObjectsNamed).ToList().ForEach(terminal.Warn);
        if (reasons.Count > MostObjectsNamed)
        {
            terminal.Warn($"{reasons.Count - MostObjectsNamed} more objects have decayed, or have no orbit, for some or all of the time.");
        }
    }

    private static void Write(ObjectPasses[] found, Instant from, Terminal terminal, OutputFormat format)
    {
        using var table = new TableWriter(
            terminal.Out,
            format,
            "sat",
            "name",
            "rise",
            "peak",
            "set",
            "max_el_deg",
            "rise_az_deg",
            "set_az_deg"
        );
        foreach (
            var (set, pass) in found
                .SelectMany(one => one.Passes.Select(pass => (one.Set, Pass: pass)))
                .OrderBy(row => (row.Pass.Rise ?? from).UnixTicks)
        )
        {
            table.Row(
                set.Number,
                set.Name,
                pass.Rise,
                pass.Peak,
                pass.Set,
                Cell.Degrees(pass.MaxElDeg),
                OrbitCommands.Azimuth(pass.RiseAzDeg),
                OrbitCommands.Azimuth(pass.SetAzDeg)
            );
        }
    }

    internal sealed record ObjectPasses(ElementSet Set, Pass[] Passes, string? WhyLost);
}
