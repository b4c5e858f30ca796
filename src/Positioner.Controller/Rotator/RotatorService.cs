using System.IO.Ports;
using System.Net;
using System.Net.Sockets;
using Positioner.Controller.Commands;
using Positioner.Controller.Readiness;
using Positioner.Controller.Serving;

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
    private readonly Func<Sender, bool, RotatorDesk> _newDesk;
    private readonly Warnings _warnings;
    private readonly Action<Exception> _failed;

    /// <param name="newDesk">Makes a desk for one client, given whether its moves are to be smoothed.</param>
    public RotatorService(
        IReadOnlyList<RotatorSettings> servers,
        Func<Sender, bool, RotatorDesk> newDesk,
        Warnings warnings,
        Action<Exception> failed
    )
    {
        _newDesk = newDesk;
        _warnings = warnings;
        _failed = failed;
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
            _servers.Add(ListenAsync(server, listener, stopping));
        }

        if (server.Device is { } device)
        {
            _announcements.Add($"{server.Name}: {device} at {server.Baud} baud");
            _servers.Add(BackgroundTask.KeepRunning(stop => ServePortAsync(server, device, stop), _failed, stopping));
        }
    }

    private async Task ListenAsync(RotatorSettings server, TcpListener listener, CancellationToken stopping)
    {
        using var owned = listener;
        var seats = new Seats(MostClients);
        await BackgroundTask.KeepRunning(stop => AcceptAsync(server, listener, seats, stop), _failed, stopping);
    }

    private async Task AcceptAsync(RotatorSettings server, TcpListener listener, Seats seats, CancellationToken stopping)
    {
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
                _warnings.Raise(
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
                NewDialect(server, $"{client.Address}", client.Port),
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
                _warnings.Set(key, null);
                await new Conversation(
                    NewDialect(server, device, port: null),
                    port.BaseStream,
                    reply => WriteOrDrop(port, reply),
                    () => 1
                ).RunAsync(stopping);
            }
            catch (Exception error) when (!stopping.IsCancellationRequested)
            {
                _warnings.Set(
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

    private Dialect NewDialect(RotatorSettings server, string address, int? port) =>
        server.NewDialect(_newDesk(new(SenderKind.Tracker, server.Name, address, port), server.Smooth));
}
