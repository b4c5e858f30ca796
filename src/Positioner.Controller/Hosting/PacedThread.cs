using Positioner.Drivers;
using Positioner.Drivers.Linux;

namespace Positioner.Controller.Hosting;

/// <summary>
/// A thread that works at a fixed period. The work is given its nominal time, so jitter does not reach the
/// mathematics; periods that were missed are skipped, never made up.
/// </summary>
internal sealed class PacedThread : IDisposable
{
    // Below the step pulses.
    private const int UrgentPriority = 40;
    private readonly Thread _thread;
    private volatile bool _stopping;
    private double _finishedAtS = TimeProvider.System.MonotonicS();

    /// <param name="failed">Gets what the work throws. The thread goes on.</param>
    /// <param name="isUrgent">Runs ahead of ordinary threads, where the system allows.</param>
    public PacedThread(string name, double periodS, Action<double> work, Action<Exception> failed, bool isUrgent = false)
    {
        _thread = new(() => Run(periodS, work, failed, isUrgent)) { Name = name, IsBackground = true };
        _thread.Start();
    }

    /// <summary>How long ago the work last ended well.</summary>
    public double SilentForS => TimeProvider.System.MonotonicS() - Volatile.Read(ref _finishedAtS);

    public void Dispose()
    {
        _stopping = true;

        // A hung thread must not keep the process from ending.
        _thread.Join(TimeSpan.FromSeconds(5));
    }

    private void Run(double periodS, Action<double> work, Action<Exception> failed, bool isUrgent)
    {
        if (isUrgent)
        {
            PreciseThread.TryMakeRealTime(UrgentPriority);
        }

        for (double dueS = TimeProvider.System.MonotonicS(); !_stopping; dueS += periodS)
        {
            for (double earlyS; (earlyS = dueS - TimeProvider.System.MonotonicS()) > 0; )
            {
                PreciseThread.Sleep(earlyS);
            }

            dueS += Math.Max(0, Math.Floor((TimeProvider.System.MonotonicS() - dueS) / periodS)) * periodS;
            try
            {
                work(dueS);
                Volatile.Write(ref _finishedAtS, TimeProvider.System.MonotonicS());
            }
            catch (Exception error)
            {
                failed(error);
            }
        }
    }
}
