using System.CommandLine;
using System.Text.Json;
using Positioner.Controller.Files;
using Positioner.Pointing;

namespace Positioner.Controller.Cli.Operation;

/// <summary>The options that name a target for a running controller, which looks it up in its own catalogue.</summary>
internal sealed class TargetOptions
{
    private readonly Argument<string?> _bare = new("SAT") { Arity = ArgumentArity.ZeroOrOne, Description = "The same as --sat." };
    private readonly Option<string> _sat = Options.Text("--sat", "S", "A satellite's number or name.");
    private readonly Option<string> _geo = Options.Text("--geo", "LON", "A GEO slot's longitude, east positive.");
    private readonly Option<string> _body = Options.Text("--body", "sun|moon", "The Sun or the Moon.");
    private readonly Option<string> _frequency = Options.Text("--frequency-mhz", "X", "The frequency, for Doppler and the log.");

    public TargetOptions(Command command)
    {
        command.Add(_bare);
        Array.ForEach([_sat, _geo, _body, _frequency], command.Add);
    }

    /// <summary>The fields of a <c>track</c> command; null where no target is named.</summary>
    public Action<Utf8JsonWriter>? Fields(ParseResult parsed)
    {
        var (sat, geoDeg, body) = (parsed.GetValue(_sat) ?? parsed.GetValue(_bare), parsed.Number(_geo, -180, 360), parsed.GetValue(_body));
        double? frequencyMhz = parsed.Number(_frequency, 1, 1e6);
        return new object?[] { sat, geoDeg, body }.Count(given => given is not null) switch
        {
            0 => null,
            1 => Write,
            _ => throw new BadInputException("Give only one of --sat, --geo and --body."),
        };

        void Write(Utf8JsonWriter json)
        {
            json.WriteString("sat", sat);
            json.WriteString("body", body);
            json.Number("geo_deg", geoDeg);
            json.Number("frequency_mhz", frequencyMhz, 6);
        }
    }
}
