using Positioner.Pointing;
using Positioner.Pointing.Targets;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Station;

/// <summary>Where every front end hands in its commands. It looks up what they name, on the caller's thread, and passes them to the tick.</summary>
internal sealed class CommandDesk(GroundStation station)
{
    public const int MostPerSecond = 100;
    private readonly Dictionary<string, (double Credit, double AtS)> _allowances = [];

    /// <param name="source">Who sends it, as <c>state</c> will show. Each kind of source, named by its first word, has its own rate limit.</param>
    public Task<Reply> Submit(StationCommand command, string source)
    {
        try
        {
            return command.IsStop || source is CommandInbox.Schedule or CommandInbox.Station || Allow(source.Split(' ')[0])
                ? Dispatch(command, source)
                : throw new BadInputException($"Too many commands. The limit is {MostPerSecond} a second; stop is always obeyed.");
        }
        catch (Exception error)
        {
            // Whatever one command does, the front end that sent it must live to pass on a stop.
            return Task.FromResult(new Reply(error is BadInputException ? error.Message : $"Internal error: {error.Message}"));
        }
    }

    private Task<Reply> Dispatch(StationCommand command, string source)
    {
        switch (command)
        {
            case StationCommand.Direct { Command: TrackerCommand.SetPeaking { Enabled: true } } when !CanPeak():
                throw new BadInputException("Peaking needs an elevation axis and a level. Set signal.source in the configuration.");
            case StationCommand.Direct { Command: TrackerCommand.Home }
                when !station.Devices.CountsSteps && station.Settings.Tracker is { Azimuth.Home: null, Elevation.Home: null }:
                // This mount always knows where it is, so only the end of homing is left to do.
                return Post(new TrackerCommand.Park(), source);
            case StationCommand.Direct direct:
                return Post(direct.Command, source);
            case StationCommand.TrackSatellite track:
                return Track(new SatelliteTarget(station.Catalogue().Find(track.Sat)), track.FrequencyMhz, source);
            case StationCommand.TrackTarget track:
                return Track(track.Target, track.FrequencyMhz, source);
            case StationCommand.Calibrate:
                return station.Calibrator.AddPresentPeak(station.Latest);
            case StationCommand.ResetAlignment:
                return station.Calibrator.Reset();
            case StationCommand.SetSchedule schedule:
                station.Schedule.Replace(schedule.Lines);
                break;
            case StationCommand.Resume:
                station.Schedule.Resume();
                break;
        }

        return Task.FromResult(new Reply());
    }

    private Task<Reply> Track(ITarget target, double? frequencyMhz, string source)
    {
        var order = station.Navigator.Order(target, frequencyMhz, station.Clock.At(station.Clock.NowS), station.Latest.Site);
        return Post(new TrackerCommand.Track(order), source);
    }

    private Task<Reply> Post(TrackerCommand command, string source)
    {
        if (command is TrackerCommand.Move or TrackerCommand.SetPosition)
        {
            station.Position.BeforeMove(station.Clock.NowS);
        }

        return station.Inbox.Post(command, source);
    }

    private bool CanPeak() =>
        (station.Devices.Level is not null || station.Devices.Feeds is not null) && !station.Settings.Tracker.Limits.Elevation.IsFixed;

    // A token bucket that holds two seconds' worth.
    private bool Allow(string kind)
    {
        lock (_allowances)
        {
            double nowS = station.Clock.NowS;
            var (credit, atS) = _allowances.GetValueOrDefault(kind, (0, double.NegativeInfinity));
            credit = Math.Min(2 * MostPerSecond, credit + (nowS - atS) * MostPerSecond);
            _allowances[kind] = (credit >= 1 ? credit - 1 : credit, nowS);
            return credit >= 1;
        }
    }
}
