using System.CommandLine;
using Positioner.Pointing.Text;

namespace Positioner.Controller.Cli.Patterns;

/// <summary>The options that say which logs to read, and how. Making one adds them to the command.</summary>
internal sealed class LogOptions
{
    public LogOptions(Command command)
    {
        command.Add(Logs);
        foreach (var option in new Option[] { Frequency, Gas, GasZenith, Beamwidth, Yaw, Yaws, TimeColumn, LevelColumn, DateOrder })
        {
            command.Add(option);
        }
    }

    public Argument<string[]> Logs { get; } =
        new("LOG")
        {
            Arity = ArgumentArity.ZeroOrMore,
            Description = "CSV files of time,level_db; pass logs; or folders of either. The default is the log of --config.",
        };

    public Option<string> Frequency { get; } =
        Options.Text("--frequency-mhz", "MHZ", "The signal's frequency. The default is that of the pass log or --config.");

    public Option<bool> Gas { get; } = new("--gas") { Description = "Removes the gas absorption of a standard atmosphere." };

    public Option<string> GasZenith { get; } = Options.Text("--gas-zenith-db", "DB", "Removes gas absorption of this much at the zenith.");

    public Option<string> Beamwidth { get; } =
        Options.Text("--beamwidth-deg", "DEG", "The station's beamwidth, for the pointing loss in an exported log.");

    public Option<string> Yaw { get; } = YawOption();

    public Option<string> Yaws { get; } =
        Options.Text("--yaws", "FILE", "A table of time,yaw_deg. Each yaw holds from its time until the next.");

    public Option<string> TimeColumn { get; } = Options.Text("--time-column", "NAME", "The column of times, where it is not 'time'.");

    public Option<string> LevelColumn { get; } =
        Options.Text("--level-column", "NAME", "The column of levels in dB, where it is not 'level_db'.");

    public Option<DateOrder> DateOrder { get; } =
        new("--date-order") { HelpName = "dmy|mdy", Description = "How to read a date such as 01/02/2026." };

    public static Option<string> YawOption() =>
        Options.Text("--yaw-deg", "DEG", "How far the spacecraft's nose is turned to the right of its track. The default is 0.");
}
