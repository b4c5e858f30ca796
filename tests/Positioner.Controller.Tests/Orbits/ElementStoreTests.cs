using System.Net;
using System.Net.Sockets;
using System.Text;
using Microsoft.Extensions.Time.Testing;
using Positioner.Controller.Elements;
using Positioner.Pointing;
using static Positioner.TestSupport.MadeUpOrbits;

namespace Positioner.Controller.Tests.Orbits;

public sealed class ElementStoreTests : IDisposable
{
    private static readonly Pointing.Orbits.ElementSet Fresh = Low with { Epoch = Epoch.AddSeconds(86_400) };
    private readonly Scratch _scratch = new();
    private readonly FakeTimeProvider _time = new(Epoch.ToDateTimeOffset());
    private readonly TcpListener _server = new(IPAddress.Loopback, 0);
    private readonly List<string> _warnings = [];
    private readonly string _url;
    private (int Status, string Body) _reply = (200, Tle(Fresh));
    private int _requests;

    public ElementStoreTests()
    {
        _server.Start();
        _url = $"http://{_server.LocalEndpoint}/gp?GROUP=test&apikey=hush";
        _ = ServeAsync();
    }

    public void Dispose()
    {
        _server.Dispose();
        _scratch.Dispose();
    }

    [Fact]
    public async Task A_server_is_left_alone_for_hours_even_across_restarts()
    {
        Assert.Empty(Started(_url).Catalogue.All);
        for (int restart = 0; restart < 9; restart++)
        {
            await RefreshAfter(Started(_url), minutes: 30);
        }

        Assert.Equal(2, _requests);
        Assert.Equal([Fresh], Started(_url).Catalogue.All);
    }

    [Theory]
    [InlineData(200, "<html>Down for repair</html>")]
    [InlineData(403, "")]
    public async Task An_error_keeps_the_last_good_copy_and_backs_off(int status, string body)
    {
        var store = Started(_url);
        await RefreshAfter(store, 0);
        _reply = (status, body);
        for (int hour = 0; hour < 24; hour++)
        {
            await RefreshAfter(store, 60);
        }

        // At hours 0, 4, 6, 10 and 18.
        Assert.Equal(5, _requests);
        Assert.DoesNotContain("hush", Assert.Single(_warnings));
        Assert.Contains("last good copy", Assert.Single(Started(_url).Problems));
        Assert.Equal([Fresh], Started(_url).Catalogue.All);

        _reply = (200, Tle(Low) + Tle(Geo));
        await RefreshAfter(store, 24 * 60);
        Assert.Empty(store.Problems);
        Assert.Equal([Fresh, Geo], Started(_url).Catalogue.All);
    }

    [Fact]
    public async Task With_no_network_the_copy_stays()
    {
        var store = Started(_url);
        await RefreshAfter(store, 0);
        _server.Stop();
        await RefreshAfter(store, 300);

        Assert.Contains("cannot be reached", Assert.Single(store.Problems));
        Assert.Equal([Fresh], store.Catalogue.All);
    }

    [Fact]
    public async Task A_folder_that_cannot_be_written_costs_only_the_copy()
    {
        _scratch.Write("elements", "a file in the folder's place");
        var store = Started(_url);
        await RefreshAfter(store, 0);
        await RefreshAfter(store, 1);

        Assert.Equal((1, Fresh), (_requests, store.Catalogue.TryGet(Low.Number)));
        Assert.Contains("cannot be saved", Assert.Single(store.Problems));
    }

    [Fact]
    public async Task A_changed_file_is_read_again_but_never_rolls_a_set_back()
    {
        Assert.Throws<BadInputException>(() => Started(_scratch.PathOf("sats.tle")));
        var store = Started(_scratch.Write("sats.tle", Tle(Fresh)));
        _scratch.Write("sats.tle", "oops");
        await RefreshAfter(store, 0);
        Assert.Single(store.Problems);

        using var stop = new CancellationTokenSource();
        _scratch.Write("sats.tle", Tle(Low) + Tle(Geo));
        var running = store.RunAsync(stop.Token);
        await Wait.Until(() => store.Problems.Count == 0, "the file to be read");
        await stop.CancelAsync();
        await running;
        Assert.Equal([Fresh, Geo], store.Catalogue.All);
    }

    private ElementStore Started(string source)
    {
        var store = new ElementStore([source], _scratch.Folder, _time, _warnings.Add);
        store.Load();
        return store;
    }

    private Task RefreshAfter(ElementStore store, double minutes)
    {
        _time.Advance(TimeSpan.FromMinutes(minutes));
        return store.RefreshAsync(TestContext.Current.CancellationToken);
    }

    private async Task ServeAsync()
    {
        while (true)
        {
            using var client = await _server.AcceptTcpClientAsync();
            using var request = new StreamReader(client.GetStream());
            while (await request.ReadLineAsync() is { Length: > 0 }) { }

            _requests++;
            await client
                .GetStream()
                .WriteAsync(
                    Encoding.ASCII.GetBytes($"HTTP/1.1 {_reply.Status} X\r\nContent-Length: {_reply.Body.Length}\r\n\r\n{_reply.Body}")
                );
        }
    }
}
