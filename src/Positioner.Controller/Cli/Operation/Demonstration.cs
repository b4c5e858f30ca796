using System.CommandLine;
using Positioner.Controller.Commands;
using Positioner.Controller.Configuration;
using Positioner.Controller.Hosting;
using Positioner.Controller.Station;
using Positioner.Controller.Web;
using Positioner.Drivers;
using Positioner.Drivers.Simulation;
using Positioner.Pointing;
using Positioner.Pointing.Geometry;

namespace Positioner.Controller.Cli.Operation;

/// <summary>What the program does with no command: the controller, on a simulated station.</summary>
internal static class Demonstration
{
    public const string StationName = "demo";
    private const double RiseInS = 6;

    // Low and quick, so that there is soon something to see. It rises in the north-east, near the park position.
    private static readonly MadeUpPass Pass = new(MaxElDeg: 65, HeadingDeg: 200, HeightKm: 350);

    public static string DataDir =>
        Path.Combine(
            Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify)
                is { Length: > 0 } own
                ? own
                : Path.GetTempPath(),
            "positioner",
            StationName
        );

    public static void AddTo(RootCommand root, Terminal terminal)
    {
        var elements = Options.Text("--elements", "FILE", "Track a real satellite from this file of elements.");
        var sat = Options.Text("--sat", "NAME", "Its name or catalogue number.");
        var site = Options.Text("--site", "LAT,LON[,ALT_M]", "Where the simulated station stands.");
        var moving = new Option<bool>("--moving") { Description = "Put the station on a ship in a seaway." };
        var dataDir = Options.Text("--data-dir", "DIR", "Where the demonstration keeps its pass log.");
        foreach (var option in new Option[] { elements, sat, site, moving, dataDir })
        {
            root.Options.Add(option);
        }

        root.SetAction(
            async (parsed, cancellation) =>
            {
                string? file = parsed.GetValue(elements),
                    name = parsed.GetValue(sat);
                if (file is null != name is null)
                {
                    throw new BadInputException("--elements and --sat go together. Give both, or neither for a made-up satellite.");
                }

                var place = parsed.Site(site) ?? new(48.15, 11.58, 520);
                var settings = Settings(place, parsed.GetValue(moving), file, parsed.GetValue(dataDir) ?? FreeDataDir());
                using var stop = new StopSignal(cancellation);
                await new StationHost(settings, terminal)
                {
                    ProgressEveryS = 2,
                    ExtraElements = file is null ? [Pass.Rising(place, TimeProvider.System.Utc().AddSeconds(RiseInS))] : [],
                    Started = async station =>
                    {
                        var reply = await station.Desk.Submit(
                            new StationCommand.TrackSatellite(name ?? $"{MadeUpPass.Number}"),
                            Sender.Operator("demonstration")
                        );
                        _ = reply.Ok ? reply : throw new BadInputException(reply.Error!);
                    },
                }.RunAsync(stop.Token);
            }
        );
    }

    private static StationSettings Settings(Site site, bool moving, string? elementsFile, string dataDir)
    {
        string axis = moving ? "max_speed_deg_s = 60\nmax_accel_deg_s2 = 300" : "max_speed_deg_s = 12\nmax_accel_deg_s2 = 12";
        var settings = StationSettings.ReadWhole(
            Section.Parse(
                $"""
                station = {"{"} name = "{StationName}", latitude_deg = {site.LatitudeDeg:F7}, longitude_deg = {site.LongitudeDeg:F7}, altitude_m = {site.AltitudeM:F1}, trust_clock = true {"}"}
                antenna.frequency_mhz = 2200
                signal.source = "simulated"
                {(moving ? "attitude.source = \"simulated\"\nsimulation.motion.swing_deg = [8, 8, 15]" : "")}
                [mount.azimuth]
                {(moving ? "continuous = true" : "min_deg = -270\nmax_deg = 270")}
                {axis}
                [mount.elevation]
                min_deg = {(moving ? -25 : 0)}
                {axis}
                """,
                "the demonstration"
            )
        );
        return settings with
        {
            Web = WebSettings.Demonstration,
            Site = settings.Site with { DataDir = dataDir, ElementSources = elementsFile is null ? [] : [elementsFile] },
        };
    }

    // A second demonstration runs beside the first.
    private static string FreeDataDir() =>
        StationLock.IsHeld(DataDir, StationName) ? Directory.CreateTempSubdirectory("positioner-demo-").FullName : DataDir;
}
