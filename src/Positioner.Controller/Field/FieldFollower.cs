using System.Text.Json;
using Positioner.Controller.Mqtt;
using Positioner.Controller.Station;
using Positioner.Pointing;
using Positioner.Pointing.Orbits;
using Positioner.Pointing.Targets;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Field;

/// <summary>
/// Takes up another station's target, and plans for it on this station's own mount. Each new target is obeyed once,
/// and one that is refused is tried again as the leader repeats it. A manual command takes over until resumed.
/// </summary>
internal sealed class FieldFollower(GroundStation station, string leader)
{
    private const string Source = CommandInbox.Field;
    private const double WarningS = 10;
    private (object Key, Task<Reply> Reply)? _last;

    public static void Subscribe(GroundStation station, MqttLink link)
    {
        if (station.Settings.Field.Follow is { } leader)
        {
            link.Subscribe(MqttLink.PrefixOf(leader) + FieldPublisher.TargetTopic, new FieldFollower(station, leader).Receive);
        }
    }

    public void Receive(Incoming message)
    {
        if (station.Inbox.IsManual || station.Latest.Mode == Mode.Home)
        {
            _last = null;
            return;
        }

        // A retained target may be of any age.
        if (message.Retained)
        {
            return;
        }

        try
        {
            var parsed = CommandParser.Parse(message.Payload, station.Settings.Tracker.Limits);
            var command = parsed.Command ?? throw new BadInputException(parsed.Error!);
            object key = (parsed.IdJson, command);
            if (_last is { Reply: { IsCompleted: true, Result.Error: { } refusal } })
            {
                Warn(refusal);
            }
            else if (key.Equals(_last?.Key))
            {
                return;
            }

            _last = (key, station.Desk.Submit(Followed(command, message.Payload), Source));
        }
        catch (BadInputException error)
        {
            Warn(error.Message);
        }
    }

    private static StationCommand Followed(StationCommand command, byte[] payload)
    {
        using var document = JsonFields.Parse(payload);
        return command switch
        {
            // The leader's own elements, so that a follower needs no source of them.
            StationCommand.TrackSatellite track
                when document.RootElement.Field("elements") is { ValueKind: JsonValueKind.Object or JsonValueKind.Array } elements =>
                new StationCommand.TrackTarget(
                    new SatelliteTarget(ElementReader.Read(elements.GetRawText(), "elements").Sets[0]),
                    track.FrequencyMhz
                ),
            StationCommand.TrackSatellite or StationCommand.TrackTarget => command,
            StationCommand.Direct { Command: TrackerCommand.Stop or TrackerCommand.Park or TrackerCommand.Point } => command,
            _ => throw new BadInputException("A leader may only send track, point, park and stop."),
        };
    }

    private void Warn(string reason) => station.Warnings.Raise(Source, $"Station '{leader}' cannot be followed. {reason}", WarningS);
}
