using System.Text;
using Positioner.Controller.Commands;
using Positioner.Controller.Simulation;
using Positioner.Controller.Station;
using Positioner.Drivers.Simulation;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Orbits;
using Positioner.Pointing.Targets;
using Positioner.Pointing.Tracking;

namespace Positioner.TestSupport;

/// <summary>Deals a random station its commands and troubles, and keeps count of what it should then be doing.</summary>
internal sealed class Troubles
{
    public const double LastBeginsS = 70;
    private const double LongestS = 20;
    private readonly Dice _dice;
    private readonly RandomStation _station;
    private readonly PriorityQueue<Action, double> _due = new();
    private Catalogue _catalogue;
    private int _clockTroubles;
    private bool _emergencyIsLatched;

    public Troubles(Dice dice, RandomStation station, int seed)
    {
        _dice = dice;
        _station = station;
        _catalogue = Catalogue.Empty.With(station.Satellites);
        Expected = new(station.HasSchedule ? Satellite(1) : station.OwnSlot);
        var settings = station.Settings;
        Simulated = new(
            settings,
            settings.Truth(seed),
            RandomStation.Start,
            () => _catalogue,
            _ => { },
            ntpIsSynchronized: () => _clockTroubles == 0
        );
        _due.Enqueue(Command, dice.Between(0, 5));
        for (int left = (int)dice.Between(2, 9); left > 0; left--)
        {
            _due.Enqueue(dice.Happens(0.45) ? Command : Trouble, dice.Between(0, LastBeginsS));
        }
    }

    public SimulatedStation Simulated { get; }

    public Expectation Expected { get; }

    public List<string> Story { get; } = [];

    public bool AreOver => _due.Count == 0;

    /// <summary>When the mount was last told to move by a command that is no order, or last stopped.</summary>
    public double StoppedAtS { get; private set; }

    /// <summary>Until then the world has changed in a way that the controller cannot yet have seen.</summary>
    public double DeceivedUntilS { get; private set; }

    /// <summary>A person has homed the mount since its last stop, which moves it without ending the stop.</summary>
    public bool WasHomedByHand { get; private set; }

    /// <summary>The drive has lost its count, and nobody has found it again.</summary>
    public bool DriveWasReset { get; private set; }

    private SimulatedWorld World => Simulated.World;

    public void Deal()
    {
        while (_due.TryPeek(out var act, out double atS) && atS <= Simulated.NowS)
        {
            _due.Dequeue();
            act();
        }
    }

    private SatelliteTarget Satellite(int number) => new(_station.Satellites[number - 1]);

    private void Command() =>
        _dice.OneOf<Action>(
            TrackSlot,
            TrackSlot,
            TrackSatellite,
            TrackSatellite,
            Point,
            Park,
            Stop,
            Stop,
            Resume,
            Home,
            Jog,
            EditSchedule
        )();

    private void Trouble() =>
        _dice.OneOf<Action>(
            CutPower,
            CutPower,
            CutPower,
            () => Lose("the drive", isLost => World.Mount.LinkIsDown = isLost),
            () => Lose("the attitude", isLost => World.AttitudeSensor?.IsSilent = isLost),
            () => Lose("the position", isLost => World.Gnss.IsSilent = isLost),
            () => Lose("the level", isLost => World.SignalIsSilent = isLost),
            () => Lose("the encoders", isLost => World.Mount.Azimuth.EncoderIsSilent = World.Mount.Elevation.EncoderIsSilent = isLost),
            () => Lose("the elements", isLost => _catalogue = isLost ? Catalogue.Empty : Catalogue.Empty.With(_station.Satellites)),
            StepClock,
            PressEmergencyStop,
            ResetDrive,
            Gust
        )();

    private void TrackSlot()
    {
        var slot = _station.DrawSlot();
        Order($"track\",\"geo_deg\":{slot.LongitudeDeg}", new(slot));
    }

    private void TrackSatellite()
    {
        int number = _dice.OneOf(1, 2);
        Order($"track\",\"sat\":{number}", new(Satellite(number)));
    }

    private void Point()
    {
        var direction = new SkyDirection(_dice.Between(0, 360), _dice.Between(10, 70));
        Order($"point\",\"az_deg\":{direction.AzDeg},\"el_deg\":{direction.ElDeg}", new(Direction: direction));
    }

    private void Park() => Order("park\"", Duty.Park);

    private void Stop() => Order("stop\"", Duty.Stop);

    private void Jog() =>
        Order($"jog\",\"az_rate_deg_s\":{_dice.Between(-9, 9)},\"el_rate_deg_s\":{_dice.Between(-9, 9)},\"duration_s\":5", Duty.Stand);

    private void EditSchedule()
    {
        if (_station.HasSchedule)
        {
            Send($"schedule\",\"satellites\":[{{\"sat\":1,\"priority\":{_dice.OneOf(1, 2)}}}]");
        }
    }

    private void Resume()
    {
        if (Send("resume\""))
        {
            Expected.Resume();
        }
    }

    private void Home()
    {
        bool wasHomed = Simulated.Latest.IsHomed;
        if (_station.Means == PositionMeans.Absolute)
        {
            Order("home\"", Duty.Park);
        }
        else if (Send("home\""))
        {
            Expected.Home(wasHomed);
            WasHomedByHand = true;
        }
    }

    private void Order(string command, Duty duty)
    {
        if (Send(command))
        {
            Expected.Order(duty);
            StoppedAtS = Simulated.NowS;
            WasHomedByHand = false;
        }
    }

    private bool Send(string command)
    {
        var parsed = CommandParser.Parse(Encoding.UTF8.GetBytes($"{{\"command\":\"{command}}}"), _station.Settings.Tracker.Limits);
        var reply = Simulated.Send(parsed.Command ?? throw new InvalidOperationException(parsed.Error));
        Tell($"{command} {reply.Error}");

        // A moment for the order to be stored.
        Run(GroundStation.SupervisePeriodS);
        return reply.Ok;
    }

    private void Lose(string what, Action<bool> set)
    {
        Tell($"lose {what}");
        set(true);
        Later(() => set(false));
    }

    private void CutPower()
    {
        Tell("power cut");
        bool startsCold = _dice.Happens(0.6);
        World.Gnss.IsSilent |= startsCold;
        Simulated.CutPower(_dice.Between(0, LongestS));
        if (startsCold)
        {
            Later(() => World.Gnss.IsSilent = false);
        }

        Expected.Restart();
        _emergencyIsLatched = World.Mount.EmergencyStop;
    }

    private void StepClock()
    {
        double stepS = _dice.OneOf(-1, 1) * _dice.LogBetween(5, 1e6);
        Tell($"the clock steps by {stepS:F0} s");
        _clockTroubles++;
        Simulated.Time.ErrorS += stepS;
        Later(() =>
        {
            Simulated.Time.ErrorS = --_clockTroubles == 0 ? 0 : Simulated.Time.ErrorS;
        });
    }

    private void PressEmergencyStop()
    {
        Tell("emergency stop");
        World.Mount.EmergencyStop = true;
        if (!_emergencyIsLatched)
        {
            StoppedAtS = Simulated.NowS;
            Expected.PressEmergencyStop();
        }

        _emergencyIsLatched = true;
        Run(2 * GroundStation.SupervisePeriodS);
        Later(() =>
        {
            World.Mount.EmergencyStop = false;
            Run(Tracker.PeriodS);
            MaybeClearFault();
        });
    }

    private void ResetDrive()
    {
        if (_station.Means != PositionMeans.Absolute)
        {
            Tell("the drive is reset");
            World.Mount.WasReset = true;
            DriveWasReset = true;
            Later(MaybeClearFault);
        }
    }

    private void MaybeClearFault()
    {
        if (_dice.Happens(0.8) && Send("clear-fault\""))
        {
            _emergencyIsLatched = false;
        }
    }

    // Only an encoder can tell of it.
    private void Gust()
    {
        const double NoticedS = 0.3;
        const int MostSteps = 60;
        bool isInTheOpen = _station.Settings.Tracker.KeepOuts.Count == 0 && Math.Abs(World.Mount.TruePose.ElDeg - 45) < 40;
        if (_station.Means == PositionMeans.Encoders && !World.Mount.Elevation.EncoderIsSilent && isInTheOpen && !Expected.Now.IsStop)
        {
            Tell("a gust");
            World.Mount.Elevation.LoseSteps((int)(_dice.OneOf(-1, 1) * _dice.Between(MostSteps / 2.0, MostSteps)));
            DeceivedUntilS = Simulated.NowS + NoticedS;
            Run(NoticedS);
        }
    }

    private void Run(double forS)
    {
        for (double untilS = Simulated.NowS + forS; Simulated.NowS < untilS; )
        {
            Simulated.Step();
        }
    }

    private void Later(Action act) => _due.Enqueue(act, Simulated.NowS + _dice.LogBetween(0.1, LongestS));

    private void Tell(string what) => Story.Add($"{Simulated.NowS:F2} s: {what}");
}
