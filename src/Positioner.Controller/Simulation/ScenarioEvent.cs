using System.Text;
using Positioner.Controller.Configuration;
using Positioner.Controller.Station;
using Positioner.Drivers.Simulation;
using Positioner.Pointing.Mounts;

namespace Positioner.Controller.Simulation;

/// <summary>Something that happens at a set time of a scenario: a command, or a change in the simulated world.</summary>
internal sealed record ScenarioEvent(
    double AtS,
    StationCommand? Command,
    double? FadeDb,
    double RampS,
    double ClockStepS,
    int LostAzSteps,
    int LostElSteps,
    bool? AttitudeSilent,
    bool? EmergencyStop
)
{
    public static ScenarioEvent Read(Section section, MountLimits limits)
    {
        var parsed = section.OptionalText("command") is { } json ? CommandParser.Parse(Encoding.UTF8.GetBytes(json), limits) : default;
        section.Require("command", parsed.Error is null, $"is not a command. {parsed.Error}");
        return new(
            section.Number("at_s", 0, Scenario.LongestS),
            parsed.Command,
            section.OptionalNumber("fade_db", -200, 200),
            section.Number("ramp_s", 0, 3600, 0),
            section.Number("clock_step_s", -1e8, 1e8, 0),
            section.Integer("lose_az_steps", -1_000_000, 1_000_000, 0),
            section.Integer("lose_el_steps", -1_000_000, 1_000_000, 0),
            Optional("attitude_silent"),
            Optional("emergency_stop")
        );

        bool? Optional(string key) => section.Flag(key, false) is var value && section.Has(key) ? value : null;
    }

    public void Change(SimulatedWorld world, VirtualTime time)
    {
        if (FadeDb is { } lossDb)
        {
            world.Receiver.Fade(AtS, lossDb, RampS);
        }

        time.ErrorS += ClockStepS;
        world.Mount.Azimuth.LoseSteps(LostAzSteps);
        world.Mount.Elevation.LoseSteps(LostElSteps);
        world.Mount.EmergencyStop = EmergencyStop ?? world.Mount.EmergencyStop;
        world.AttitudeSensor?.IsSilent = AttitudeSilent ?? world.AttitudeSensor.IsSilent;
    }
}
