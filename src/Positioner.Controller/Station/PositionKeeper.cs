using Positioner.Controller.Files;
using Positioner.Pointing.Mounts;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Station;

/// <summary>Keeps the axes' position across restarts. The file is marked untrusted before any move begins.</summary>
internal sealed class PositionKeeper(StateFile<StoredPosition> file, MountLimits limits)
{
    private const double RestS = 1;

    // A park on the range's end can round a step beyond it.
    private const double RoundingDeg = 0.5;
    private readonly Lock _lock = new();
    private StoredPosition? _stored;
    private double _disturbedAtS = double.NegativeInfinity;

    public bool CrashedInMotion { get; private set; }

    /// <summary>The position to start from. It is believed only if it could also be marked untrusted later.</summary>
    public AxisPose? Recall()
    {
        _stored = file.Load();
        CrashedInMotion = _stored is { Trusted: false };
        if (_stored is not { Trusted: true })
        {
            return null;
        }

        AxisPose pose = new(_stored.AxisAzDeg, _stored.AxisElDeg),
            inRange = limits.Clamp(pose);
        return
            Math.Abs(pose.AzDeg - inRange.AzDeg) <= RoundingDeg && Math.Abs(pose.ElDeg - inRange.ElDeg) <= RoundingDeg && file.Save(_stored)
            ? pose
            : null;
    }

    public void BeforeMove(double nowS)
    {
        lock (_lock)
        {
            _disturbedAtS = nowS;
            Distrust();
        }
    }

    public void Poll(in Snapshot snapshot)
    {
        lock (_lock)
        {
            _disturbedAtS = snapshot.IsSettled ? _disturbedAtS : Math.Max(_disturbedAtS, snapshot.Tick.NowS);
            if (snapshot.Tick.NowS - _disturbedAtS >= RestS || !snapshot.IsSettled)
            {
                Remember(snapshot);
            }
        }
    }

    public void Remember(in Snapshot snapshot)
    {
        lock (_lock)
        {
            if (snapshot.IsSettled && snapshot.IsHomed && !snapshot.Faults.HasFlag(Faults.NotFollowing))
            {
                Store(new(StoredState.Version, Math.Round(snapshot.Pose.AzDeg, 4), Math.Round(snapshot.Pose.ElDeg, 4), Trusted: true));
            }
            else
            {
                Distrust();
            }
        }
    }

    private void Distrust()
    {
        if (_stored is { Trusted: true })
        {
            Store(_stored with { Trusted = false });
        }
    }

    // On a full disk, no file is safer than an old one.
    private void Store(StoredPosition position)
    {
        if (position != _stored && !file.Save(_stored = position))
        {
            file.Delete();
        }
    }
}
