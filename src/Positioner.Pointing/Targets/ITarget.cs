using Positioner.Pointing.Geometry;

namespace Positioner.Pointing.Targets;

/// <summary>Something to point at. Immutable, safe to share between threads, and free of allocation.</summary>
public interface ITarget
{
    string Name { get; }

    /// <summary>False for one that stands still in the sky.</summary>
    bool NeedsClock => true;

    /// <summary>False where the target has no position then, as after a satellite's decay.</summary>
    bool TryLook(Instant time, Site site, out Look look);
}
