using Microsoft.Extensions.Hosting.Systemd;

namespace Positioner.Controller.Hosting;

/// <summary>Tells systemd that the controller is ready, alive or stopping. Outside systemd it does nothing.</summary>
internal sealed class ServiceWatchdog(ISystemdNotifier notifier)
{
    /// <summary>A control loop that has been silent this long has hung, and the watchdog goes hungry.</summary>
    public const double HungS = 1;

    /// <summary>Supervision may plan for long on a slow board, but not for this long.</summary>
    public const double SupervisionHungS = 300;
    public const double FeedPeriodS = 0.25;

    public void Ready() => Notify(ServiceState.Ready);

    public void Stopping() => Notify(ServiceState.Stopping);

    public void Feed(double controlSilentForS, double supervisionSilentForS = 0)
    {
        if (controlSilentForS < HungS && supervisionSilentForS < SupervisionHungS)
        {
            Notify(new("WATCHDOG=1"));
        }
    }

    private void Notify(ServiceState state)
    {
        try
        {
            notifier.Notify(state);
        }
        catch (System.Net.Sockets.SocketException)
        {
            // Nobody listens, so nobody is waiting for the word.
        }
    }
}
