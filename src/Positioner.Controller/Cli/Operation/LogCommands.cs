using System.CommandLine;
using Positioner.Controller.Configuration;
using Positioner.Controller.Files;
using Positioner.Controller.Hosting;
using Positioner.Controller.Reports;
using Positioner.Controller.Storage;
using Positioner.Pointing;
using Positioner.Pointing.Text;

namespace Positioner.Controller.Cli.Operation;

internal static class LogCommands
{
    public static Command Create(Terminal terminal) => new("log", "Lists and exports stored passes.") { List(terminal), Export(terminal) };

    private static Command List(Terminal terminal) => Reader(new("list", "Lists the stored passes."), (_, format, _, passes) =>
        {
            using var table = new TableWriter(
                terminal.Out,
                format,
                "id",
                "pass",
                "station",
                "sat",
                "name",
                "start",
                "end",
                "max_el_deg",
                "max_level_db",
                "samples",
                "status"
            );
            foreach (var (id, s, closed, _) in passes)
            {
                table.Row(
                    id,
                    s.Header.Pass,
                    s.Header.Station,
                    s.Header.Elements?.Number,
                    s.Header.Name,
                    s.Start,
                    s.End,
                    Cell.Degrees(s.MaxElDeg),
                    Cell.Number(s.MaxLevelDb, 2),
                    s.Samples,
                    !closed ? "open"
                        : s.Cut ? "cut"
                        : "finished"
                );
            }
        });

    private static Command Export(Terminal terminal)
    {
        var bare = new Argument<string?>("PASS") { Arity = ArgumentArity.ZeroOrOne, Description = "The same as --pass." };
        var pass = Options.Text("--pass", "ID", "One pass, by its id or name in 'log list'. Default: all.");
        return Reader(new("export", "Writes the stored samples.") { bare, pass }, (parsed, format, log, passes) =>
        {
            string? wanted = parsed.GetValue(pass) ?? parsed.GetValue(bare);
            var chosen = passes.Where(p => wanted is null || wanted == $"{p.Id}" || wanted == p.Summary.Header.Pass).ToList();
            SampleTable.Write(
                terminal.Out,
                format,
                log,
                chosen.Count > 0 || wanted is null
                    ? chosen
                    : throw new BadInputException($"There is no pass '{UserText.Excerpt(wanted)}'. See 'log list'.")
            );
        });
    }

    private static Command Reader(Command command, Action<ParseResult, OutputFormat, PassLog, IEnumerable<StoredPass>> write)
    {
        var config = Options.Text("--config", "FILE", "The station whose log to read. Default: the demonstration's.");
        var file = Options.Text("--log", "PATH", "A log file, or its folder.");
        var sat = Options.Text("--sat", "S", "Only this satellite, by number or name.");
        var format = Options.Format();
        foreach (var option in new Option[] { config, file, sat, format })
        {
            command.Add(option);
        }

        command.SetAction(parsed =>
        {
            using var log = PassLog.Read(parsed.GetValue(file) ?? Path.Combine(DataDir(parsed.GetValue(config)), PassSchema.FileName));
            write(
                parsed,
                parsed.GetValue(format),
                log,
                log.List().Where(p => parsed.GetValue(sat) is not { } name || IsOf(p.Summary.Header, name.Trim()))
            );
        });
        return command;
    }

    private static bool IsOf(PassHeader header, string sat) =>
        int.TryParse(sat, out int number)
            ? number == header.Elements?.Number
            : header.Name.Contains(sat, StringComparison.OrdinalIgnoreCase);

    private static string DataDir(string? config)
    {
        if (config is null)
        {
            return Demonstration.DataDir;
        }

        var root = Section.Load(config);
        var site = SiteSettings.Read(root);
        root.Finish(wholeFileRead: false);
        return site.DataDir;
    }
}
