using Positioner.Controller.Storage;

namespace Positioner.Controller.Mqtt;

/// <summary>Sends stored batches and summaries until the broker has acknowledged each.</summary>
internal sealed class PassOutbox(PassArchive archive, MqttLink link)
{
    // Several in flight, so that a backlog drains over a slow link too. Brokers allow about twenty.
    private const int InFlight = 10;
    private static readonly TimeSpan Rest = TimeSpan.FromSeconds(0.25);

    public async Task RunAsync(CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            await DrainAsync(stopping);
            await Task.Delay(Rest, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public async Task DrainAsync(CancellationToken cancellation)
    {
        while (link.IsConnected && !cancellation.IsCancellationRequested && archive.Undelivered(InFlight) is { Count: > 0 } records)
        {
            bool[] taken = await Task.WhenAll(
                records.Select(record =>
                    record is PassBatch batch
                        ? link.DeliverAsync("pass/samples", PassMessages.Samples(batch), cancellation)
                        : link.DeliverAsync("pass/summary", PassMessages.Summary((PassSummary)record), cancellation)
                )
            );
            archive.MarkDelivered([.. records.Where((_, i) => taken[i])]);
            if (taken.Contains(false))
            {
                return;
            }
        }
    }
}
