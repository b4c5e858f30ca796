using System.Net;
using System.Net.Sockets;

namespace Positioner.EndToEnd.Tests;

/// <summary>A real Mosquitto on loopback, which a test may start and stop.</summary>
internal sealed class Mosquitto(Scratch scratch, string settings = "allow_anonymous true") : IDisposable
{
    private readonly string _program = Repository.Tool("mosquitto");
    private ChildProcess? _process;

    public int Port { get; } = FreePort();

    public string ConfigSection => $"[mqtt]\nbroker = \"mqtt://127.0.0.1:{Port}\"\n";

    /// <summary>A port below those that the kernel hands out, so that nothing takes it while the broker is away.</summary>
    public static int FreePort()
    {
        while (true)
        {
            using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                socket.Bind(new IPEndPoint(IPAddress.Loopback, Random.Shared.Next(20_000, 32_000)));
                return ((IPEndPoint)socket.LocalEndPoint!).Port;
            }
            catch (SocketException)
            {
                // Taken: draw again.
            }
        }
    }

    public async Task Start()
    {
        string config = scratch.Write(
            $"mosquitto-{Port}.conf",
            $"user {Environment.UserName}\nmax_queued_messages 100000\nlistener {Port} 127.0.0.1\n{settings}\n"
        );
        var process = _process = new(_program, ["-c", config]);
        await Wait.Until(() => process.Error.Contains(" running", StringComparison.Ordinal) || process.HasExited, "Mosquitto to start");
        Assert.False(process.HasExited, process.Error);
    }

    public void Stop()
    {
        _process?.Dispose();
        _process = null;
    }

    public void Dispose() => Stop();
}
