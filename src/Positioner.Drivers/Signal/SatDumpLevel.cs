using Positioner.Drivers.Links;
using Positioner.Pointing.Readings;

namespace Positioner.Drivers.Signal;

/// <summary>The SNR and the lock of the pipeline that SatDump runs, from its HTTP server.</summary>
public static class SatDumpLevel
{
    private const int MostReplyBytes = 1 << 20;
    private const double ReplyS = 2;

    public static ISensor<LevelReading> Start(LinkAddress address, string? vfo, double periodS, TimeProvider time)
    {
        string name = $"SatDump at {address}";
        var api = new UriBuilder(Uri.UriSchemeHttp, address.Name, address.Number, "api").Uri;
        var feed = new SensorFeed<LevelReading>(time, ReplyS + periodS, $"{name} does not answer. Start it with --http_server.");
        feed.Source = new Reconnector(name, Session, feed.Report);
        return feed;

        void Session(CancellationToken stop)
        {
            using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false });
            http.Timeout = TimeSpan.FromSeconds(ReplyS);
            http.MaxResponseContentBufferSize = MostReplyBytes;
            do
            {
                // The SNR has no stamp of its own. Stamped when asked, a reply that was held up counts as old.
                double askedS = time.MonotonicS();
                var status = SatDumpStatus.Parse(http.GetByteArrayAsync(api, stop).GetAwaiter().GetResult(), vfo);
                LevelReading? level = status is var (snrDb, locked) ? new(askedS, snrDb) { Locked = locked } : null;
                feed.Deliver(
                    name,
                    level,
                    "It gives no SNR. That is usual between passes; otherwise start a live pipeline, or check signal.vfo."
                );
            } while (!stop.WaitHandle.WaitOne(TimeSpan.FromSeconds(periodS)));
        }
    }
}
