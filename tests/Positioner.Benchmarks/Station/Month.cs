using Positioner.Controller.Configuration;
using Positioner.Controller.Simulation;
using Positioner.Controller.Station;
using Positioner.Controller.Storage;
using Positioner.Drivers.Simulation;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Mounts;
using Positioner.Pointing.Orbits;

namespace Positioner.Benchmarks.Station;

/// <summary>Thirty simulated days of a schedule with peaking and a real, capped pass log, watching the memory.</summary>
internal static class Month
{
    private const int Satellites = 4;
    private const long LogBytes = 20_000_000;

    public static void Run()
    {
        var folder = Directory.CreateTempSubdirectory("positioner-benchmark-");
        string logPath = Path.Combine(folder.FullName, PassSchema.FileName);
        var start = Instant.Parse("2026-01-01");
        var settings = StationSettings.ReadWhole(
            Section.Parse(
                "[station]\nlatitude_deg = 48\nlongitude_deg = 11\n[signal]\nsource = \"simulated\"\n[peaking]\nenabled = true\n[simulation]\naz_zero_deg = 1\nsignal.rate_hz = 10\n"
                    + string.Concat(Enumerable.Range(1, Satellites).Select(sat => $"[[schedule]]\nsat = {sat}\nmin_el_deg = 20\n")),
                "month.toml"
            )
        );
        var catalogue = Catalogue.Empty.With(
            Enumerable
                .Range(1, Satellites)
                .Select(sat => new MadeUpPass(50, 80 * sat).Rising(settings.Site.Site, start.AddSeconds(5000 * sat)) with { Number = sat })
        );
        var time = new VirtualTime(start);
        using (var archive = new PassArchive(() => PassLog.Create(logPath), "station", LogBytes, time))
        {
            var simulated = new SimulatedStation(settings, settings.Truth(1), start, () => catalogue, _ => { }, archive, folder.FullName);
            Console.WriteLine("day  passes  heap_MiB  resident_MiB  log_MB  limits_broken  faults");
            for (int minute = 1; minute <= 30 * 1440; minute++)
            {
                while (simulated.NowS < 60 * minute)
                {
                    simulated.Step(simulated.NextStepS);
                }

                time.Advance(60);
                archive.Store();
                archive.MarkDelivered(archive.Undelivered(1000));
                if (minute % (5 * 1440) == 0)
                {
                    Report(minute / 1440, logPath, simulated.LimitsBroken, simulated.Latest.Faults);
                }
            }
        }

        folder.Delete(recursive: true);
    }

    private static void Report(int day, string logPath, long limitsBroken, Faults faults)
    {
        using var log = PassLog.Read(logPath);
        Console.WriteLine(
            $"{day, 3}  {log.List(1)[0].Id, 6}  {GC.GetTotalMemory(forceFullCollection: true) / 1048576.0, 8:F2}  {Environment.WorkingSet / 1048576.0, 12:F0}  "
                + $"{new FileInfo(logPath).Length / 1e6, 6:F1}  {limitsBroken, 13}  {faults}"
        );
    }
}
