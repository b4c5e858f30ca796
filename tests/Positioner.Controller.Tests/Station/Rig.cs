using System.Text;
using System.Text.Json;
using Positioner.Controller.Commands;
using Positioner.Controller.Configuration;
using Positioner.Controller.Devices;
using Positioner.Controller.Reporting;
using Positioner.Controller.Simulation;
using Positioner.Controller.Station;
using Positioner.Controller.Storage;
using Positioner.Controller.Web;
using Positioner.Drivers.Simulation;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Orbits;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Tests.Station;

/// <summary>A whole station in virtual time, told and asked in the JSON that users see.</summary>
internal sealed class Rig : IPassSink
{
    public const string Place = "[station]\nlatitude_deg = 48.15\nlongitude_deg = 11.58\n";
    public const string Overlap = "[mount.azimuth]\nmin_deg = -90\nmax_deg = 450\n";
    public static readonly Site Site = new(48.15, 11.58, 0);
    public static readonly Instant Start = Instant.Parse("2026-03-01T12:00Z");

    public Rig(
        string config = Overlap,
        string? dataDir = null,
        Func<bool>? ntp = null,
        Func<StationDevices, StationDevices>? rewire = null,
        IPassSink? passes = null,
        params ElementSet[] sets
    )
    {
        var settings = StationSettings.ReadWhole(Section.Parse(Place + config, "station.toml"));
        Catalogue = Catalogue.Empty.With(sets);
        Simulated = new(settings, settings.Truth(1), Start, () => Catalogue, Log.Add, passes ?? this, dataDir, ntp, rewire);
    }

    public SimulatedStation Simulated { get; }

    public Catalogue Catalogue { get; set; }

    public List<string> Log { get; } = [];

    public List<PassBatch> Batches { get; } = [];

    public List<PassSummary> Summaries { get; } = [];

    public Snapshot Latest => Simulated.Latest;

    public JsonElement State => JsonElement.Parse(StationReport.State(Simulated.Station.Status.Assess(), Simulated.Station.Facts));

    public SimulatedWorld World => Simulated.World;

    public string Health => JsonElement.Parse(Monitoring.Health(Simulated.Station.Status).Body.Span).GetProperty("status").ToString();

    public double TrueErrorDeg => Simulated.World.SourceOffAxis()!.Value.LengthDeg;

    /// <summary>A made-up satellite that rises some seconds after the start.</summary>
    public static ElementSet Rising(double afterS, double maxElDeg = 40, int number = 1, double headingDeg = 20) =>
        new MadeUpPass(maxElDeg, headingDeg).Rising(Site, Start.AddSeconds(afterS)) with
        {
            Number = number,
            Name = $"SAT {number}",
        };

    /// <summary>Returns the error, if any.</summary>
    public string? Send(string json)
    {
        var parsed = CommandParser.Parse(Encoding.UTF8.GetBytes(json), Simulated.Station.Settings.Tracker.Limits);
        return parsed.Command is { } command ? Simulated.Send(command, Sender.Operator("test")).Error : parsed.Error;
    }

    public Rig Order(string command, string fields = "")
    {
        Assert.Null(Send($"{{\"command\":\"{command}\"{(fields.Length > 0 ? "," : "")}{fields}}}"));
        return this;
    }

    /// <summary>Runs until a time since the start. No limit may be broken on the way.</summary>
    public Rig RunUntil(double timeS, Action? eachStep = null)
    {
        while (Simulated.NowS < timeS)
        {
            Simulated.Step(Simulated.NextStepS);
            eachStep?.Invoke();
        }

        Assert.Equal(0, Simulated.LimitsBroken);
        return this;
    }

    public string Says(string field) => State.GetProperty(field).ToString();

    void IPassSink.Add(PassBatch batch) => Batches.Add(batch);

    void IPassSink.Finish(PassSummary summary) => Summaries.Add(summary);
}
