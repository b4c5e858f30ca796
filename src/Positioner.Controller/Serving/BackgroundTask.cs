namespace Positioner.Controller.Serving;

/// <summary>Runs work that should last as long as the station. If it dies, that is reported, and it is started again.</summary>
internal static class BackgroundTask
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromSeconds(0.1);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(30);

    /// <summary>Ends, without throwing, only when the station stops.</summary>
    public static async Task KeepRunning(Func<CancellationToken, Task> work, Action<Exception> failed, CancellationToken stopping)
    {
        await Task.Yield();
        for (var pause = FirstPause; !stopping.IsCancellationRequested; pause = pause * 2 < LongestPause ? pause * 2 : LongestPause)
        {
            try
            {
                await work(stopping);
                stopping.ThrowIfCancellationRequested();
                failed(new InvalidOperationException("A background task ended early."));
            }
            catch (Exception error)
            {
                if (!stopping.IsCancellationRequested)
                {
                    failed(error);
                }
            }

            await Task.Delay(pause, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
