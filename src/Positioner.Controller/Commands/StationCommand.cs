using Positioner.Pointing.Orbits;
using Positioner.Pointing.Targets;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Commands;

/// <summary>What any front end can ask of the station.</summary>
internal abstract record StationCommand
{
    /// <summary>Needs no looking up, and goes to the tracker as it is.</summary>
    public sealed record Direct(TrackerCommand Command) : StationCommand;

    public abstract record Track(double? FrequencyMhz) : StationCommand
    {
        public abstract TargetName Name { get; }

        public virtual bool NeedsClock => true;

        /// <summary>Throws <see cref="Pointing.BadInputException"/> for a satellite that is not known.</summary>
        public abstract ITarget Resolve(Catalogue catalogue);
    }

    /// <param name="Sat">A catalogue number or a name.</param>
    public sealed record TrackSatellite(string Sat, double? FrequencyMhz = null) : Track(FrequencyMhz)
    {
        public override TargetName Name => new(Sat);

        public override ITarget Resolve(Catalogue catalogue) => new SatelliteTarget(catalogue.Find(Sat));
    }

    public sealed record TrackTarget(ITarget Target, double? FrequencyMhz = null) : Track(FrequencyMhz)
    {
        public override TargetName Name => TargetName.Of(Target);

        public override bool NeedsClock => Target.NeedsClock;

        public override ITarget Resolve(Catalogue catalogue) => Target;
    }

    /// <param name="IsEdit">It only changes the list, so it never ends a stop.</param>
    public sealed record SetSchedule(IReadOnlyList<ScheduleLine> Lines, bool IsEdit = false) : StationCommand;

    public sealed record Resume : StationCommand;

    /// <summary>Adds the present peak to the alignment's points, and fits again.</summary>
    public sealed record Calibrate : StationCommand;

    public sealed record ResetAlignment : StationCommand;

    public bool IsStop => this is Direct { Command: TrackerCommand.Stop };
}
