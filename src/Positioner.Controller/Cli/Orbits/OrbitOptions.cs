using System.CommandLine;
using Positioner.Controller.Hosting;

namespace Positioner.Controller.Cli.Orbits;

/// <summary>Which of the time options a command takes.</summary>
[Flags]
internal enum TimeOptions
{
    None = 0,
    From = 1,
    To = 2,
    Step = 4,
    All = From | To | Step,
}

/// <summary>The options that say where, which satellite and when. Making one adds them to the command.</summary>
internal sealed class OrbitOptions
{
    public OrbitOptions(Command command, TimeOptions times)
    {
        Option[] always = [Config, Site, Elements, Sat];
        (Option Option, TimeOptions Flag)[] timed = [(From, TimeOptions.From), (To, TimeOptions.To), (Step, TimeOptions.Step)];
        foreach (var option in always.Concat(timed.Where(pair => times.HasFlag(pair.Flag)).Select(pair => pair.Option)))
        {
            command.Add(option);
        }
    }

    public Option<string> Config { get; } = Options.Text("--config", "FILE", "A station's configuration, for the site and the elements.");

    public Option<string> Site { get; } = Options.Text("--site", "LAT,LON[,ALT_M]", "Where the antenna is. North and east are positive.");

    public Option<string[]> Elements { get; } =
        new("--elements") { HelpName = "FILE", Description = "A file or URL of element sets. May be repeated." };

    public Option<string> Sat { get; } = Options.Text("--sat", "NAME|NUMBER", "The satellite.");

    public Option<string> From { get; } = Options.Text("--from", "TIME", "ISO 8601 or Unix seconds. The default is now.");

    public Option<string> To { get; } = Options.Text("--to", "TIME", "The last time, inclusive.");

    public Option<string> Step { get; } = Options.Text("--step", "SECONDS", "The time between rows.");

    public OrbitInput Read(ParseResult parsed, Terminal terminal) => new(this, parsed, terminal);
}
