using System.IO.Ports;
using System.Net;
using System.Net.Sockets;
using Positioner.Controller.Hosting;
using Positioner.Controller.Station;

namespace Positioner.Controller.Rotator;

/// <summary>Serves the configured rotator protocols until it is disposed.</summary>
internal sealed class RotatorService : IAsyncDisposable
{
    public const int MostClients = 32;
    private const int SocketBufferBytes = 32 * 1024;
    private static readonly TimeSpan RetryTime = TimeSpan.FromSeconds(1);
    private readonly CancellationTokenSource _stopping = new();
    private readonly List<Task> _servers = [];
    private readonly List<string> _announcements = [];
    private readonly GroundStation _station;
    private readonly Action<Exception> _failed;

    public RotatorService(IReadOnlyList<RotatorSettings> servers, GroundStation station, Action<Exception> failed)
    {
        (_station, _failed) = (station, failed);
        try
        {
            foreach (var server in servers)
            {
                Start(server, _stopping.Token);
            }
        }
        catch
        {
            _stopping.Cancel();
            throw;
        }
    }

    /// <summary>A line for each place that is served.</summary>
    public IReadOnlyList<string> Announcements => _announcements;

    public async ValueTask DisposeAsync()
    {
        await _stopping.CancelAsync();
        await Task.WhenAll(_servers).WaitAsync(RetryTime).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _stopping.Dispose();
    }

    private void Start(RotatorSettings server, CancellationToken stopping)
    {
        if (server.Listen is { } wanted)
        {
            var listener = Listening.Open(wanted, mayMove: false, $"{server.Name}.listen");
            _announcements.Add($"{server.Name}: {listener.LocalEndpoint}");
            _servers.Add(AcceptAsync(server, listener, stopping));
        }

        if (server.Device is { } device)
        {
            _announcements.Add($"{server.Name}: {device} at {server.Baud} baud");
            _servers.Add(Task.Run(() => ServePortAsync(server, device, stopping), stopping));
        }
    }

    private async Task AcceptAsync(RotatorSettings server, TcpListener listener, CancellationToken stopping)
    {
        using var owned = listener;
        var seats = new Seats(MostClients);
        while (true)
        {
            try
            {
                var socket = await listener.AcceptSocketAsync(stopping);
                _ = ServeClientAsync(server, socket, seats, stopping);
            }
            catch (SocketException)
            {
                // A client that left while it waited, or no file handles for the moment.
                await Task.Delay(10, stopping);
            }
        }
    }

    private async Task ServeClientAsync(RotatorSettings server, Socket socket, Seats seats, CancellationToken stopping)
    {
        using var owned = socket;
        try
        {
            var client = (IPEndPoint)socket.RemoteEndPoint!;
            if (!server.Admits(client.Address))
            {
                _station.Warnings.Raise(
                    $"{server.Name} stranger",
                    $"{server.Name} turned away {client.Address}. To let it move the mount, add it to {server.Name}.allow.",
                    60
                );
                return;
            }

            using var seat = seats.Take(socket.Dispose);
            await using var input = new NetworkStream(socket);
            (socket.NoDelay, socket.Blocking, socket.SendBufferSize, socket.ReceiveBufferSize) = (
                true,
                false,
                SocketBufferBytes,
                SocketBufferBytes
            );
            await Task.Yield();

            // What does not fit in the socket is dropped: Look4Sat never reads its replies.
            await new Conversation(
                NewDialect(server, $"{client}"),
                input,
                reply => socket.Send(reply, SocketFlags.None, out _),
                Heard
            ).RunAsync(stopping);

            int Heard()
            {
                seat.NoteRequest();
                return seats.Count;
            }
        }
        catch (Exception error) when (error is IOException or SocketException or ObjectDisposedException or OperationCanceledException)
        {
            // The client has gone, or was sent away.
        }
        catch (Exception error)
        {
            _failed(error);
        }
    }

    private async Task ServePortAsync(RotatorSettings server, string device, CancellationToken stopping)
    {
        for (string key = $"{server.Name} port"; ; await Task.Delay(RetryTime, stopping))
        {
            try
            {
                using var port = new SerialPort(device, server.Baud) { WriteTimeout = 100 };
                port.Open();
                port.DiscardInBuffer();
                _station.Warnings.Set(key, null);
                await new Conversation(NewDialect(server, device), port.BaseStream, reply => WriteOrDrop(port, reply), () => 1).RunAsync(
                    stopping
                );
            }
            catch (Exception error) when (!stopping.IsCancellationRequested)
            {
                _station.Warnings.Set(
                    key,
                    $"{server.Name} cannot use {device} ({error.Message.TrimEnd('.')}). Plug it in, check {server.Name}.device, and join the dialout group."
                );
            }
        }
    }

    private static void WriteOrDrop(SerialPort port, byte[] reply)
    {
        try
        {
            port.Write(reply, 0, reply.Length);
        }
        catch (TimeoutException)
        {
            port.DiscardOutBuffer();
        }
    }

    private Dialect NewDialect(RotatorSettings server, string client) =>
        server.NewDialect(new(_station, $"{server.Name} {client}", server.Smooth));
}
