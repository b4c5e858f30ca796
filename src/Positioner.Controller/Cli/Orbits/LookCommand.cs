using System.CommandLine;
using Positioner.Controller.Files;
using Positioner.Controller.Hosting;
using Positioner.Pointing;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Targets;
using Positioner.Pointing.Text;

namespace Positioner.Controller.Cli.Orbits;

internal sealed class LookCommand
{
    private readonly Option<string> _geo = Options.Text("--geo", "LON", "A geostationary slot. East is positive.");
    private readonly Option<string> _body = Options.Text("--body", "sun|moon", "The Sun or the Moon.");
    private readonly Option<string> _attitude = Options.Text(
        "--attitude",
        "YAW,PITCH,ROLL",
        "How the base lies. Adds the direction in its frame."
    );
    private readonly Option<string> _frequency = Options.Text(
        "--frequency-mhz",
        "MHZ",
        "Adds the Doppler shift. The default is that of --config."
    );
    private readonly Option<bool> _refraction = new("--refraction") { Description = "Lifts the elevation as a standard atmosphere does." };
    private readonly Option<OutputFormat> _format = Options.Format();

    public static Command Create(Terminal terminal)
    {
        var look = new LookCommand();
        var command = new Command("look", "Where a satellite, a GEO slot, the Sun or the Moon is in the sky.")
        {
            look._geo,
            look._body,
            look._attitude,
            look._frequency,
            look._refraction,
            look._format,
        };
        var shared = new OrbitOptions(command, TimeOptions.All);
        command.SetAction(parsed => look.Run(parsed, shared.Read(parsed, terminal), terminal));
        return command;
    }

    private void Run(ParseResult parsed, OrbitInput input, Terminal terminal)
    {
        var (site, times, target) = (input.Site, input.Times(), Target(parsed, input));
        var skyToBase = parsed.Numbers(_attitude, 3, 3) is [var yaw, var pitch, var roll]
            ? new Attitude(
                Options.InRange("--attitude: the yaw", yaw, -720, 720),
                Options.InRange("--attitude: the pitch", pitch, -180, 180),
                Options.InRange("--attitude: the roll", roll, -360, 360)
            )
                .ToRotation()
                .Inverse()
            : (Rotation?)null;
        double? frequencyMhz = parsed.Number(_frequency, 1, 1e6) ?? input.Settings?.FrequencyMhz;

        // A decay part of the way must not leave half a table.
        if (
            target is SatelliteTarget satellite
            && times.Select(satellite.WhyNoPosition).FirstOrDefault(reason => reason is not null) is { } reason
        )
        {
            throw new BadInputException(reason);
        }

        bool hasSkew = target is GeoTarget or SatelliteTarget { Elements.IsGeostationary: true },
            refract = parsed.GetValue(_refraction);
        string[] baseColumns = skyToBase is null ? [] : ["base_az_deg", "base_el_deg"],
            dopplerColumn = frequencyMhz is null ? [] : ["doppler_hz"];
        using var table = new TableWriter(
            terminal.Out,
            parsed.GetValue(_format),
            ["time", "az_deg", "el_deg", "range_km", "range_rate_km_s", "skew_deg", .. baseColumns, .. dopplerColumn]
        );
        foreach (var time in times)
        {
            _ = target.TryLook(time, site, out var look);
            var sky = refract ? Refraction.Apparent(look.Direction) : look.Direction;
            List<Cell> row =
            [
                time,
                .. Cells(sky),
                Cell.Number(look.RangeKm, 6),
                Cell.Number(look.RangeRateKmS, 6),
                Cell.Degrees(hasSkew ? GeoTarget.SkewDeg(look, site) : null),
            ];
            if (skyToBase is { } turn)
            {
                row.AddRange(Cells(SkyDirection.FromNed(turn.Apply(sky.ToNed()))));
            }

            if (frequencyMhz is { } mhz)
            {
                row.Add(Cell.Number(Radio.DopplerHz(look.RangeRateKmS, mhz), 1));
            }

            table.Row([.. row]);
        }
    }

    private static Cell[] Cells(SkyDirection direction) => [OrbitCommands.Azimuth(direction.AzDeg), Cell.Degrees(direction.ElDeg)];

    private ITarget Target(ParseResult parsed, OrbitInput input) =>
        (input.Sat, parsed.Number(_geo, -180, 360), parsed.GetValue(_body)) switch
        {
            (null, { } longitudeDeg, null) => new GeoTarget(longitudeDeg),
            (null, null, { } body) => BodyTarget.Named(body)
                ?? throw new BadInputException($"--body: '{UserText.Excerpt(body)}' is neither sun nor moon."),
            (_, null, null) when input.Sat is not null || input.ElementSources.Count > 0 => input.Satellite(),
            _ => throw new BadInputException("Give one target: --sat with --elements, or --geo, or --body."),
        };
}
