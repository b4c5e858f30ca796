using Positioner.Drivers.Links;
using Positioner.Pointing.Readings;

namespace Positioner.Drivers.Signal;

/// <summary>A receiver's signal strength from rigctld (dB against S9) or Gqrx (dBFS).</summary>
public static class RigctldLevel
{
    public static ISensor<LevelReading> Start(LinkAddress address, double periodS, double frozenS, TimeProvider time)
    {
        string name = $"rigctld at {address}";
        var feed = new SensorFeed<LevelReading>(time, 2 + periodS, $"{name} does not answer. Check the receiver.");
        var freeze = new FreezeWatch(frozenS);
        feed.Source = new Reconnector(name, Session, feed.Report);
        return feed;

        void Session(CancellationToken stop)
        {
            using var receiver = new HamlibClient(address, time, stop);
            Span<double> levelDb = stackalloc double[1];
            do
            {
                // Stamped when asked, so that a reply that was held up counts as old.
                double askedS = time.MonotonicS();
                receiver.Get("l STRENGTH", levelDb);
                feed.Publish(
                    freeze.IsFrozen(levelDb[0], askedS)
                        ? throw new DeviceException("Its level is frozen. Check the receiver.")
                        : new(askedS, levelDb[0])
                );
            } while (!stop.WaitHandle.WaitOne(TimeSpan.FromSeconds(periodS)));
        }
    }
}
