using System.Net.Sockets;
using System.Text;

namespace Positioner.EndToEnd.Tests.Fixtures;

/// <summary>The real rigctld with its dummy radio, which a test may start and stop, and ask as a second client.</summary>
internal sealed class Rigctld(params string[] options) : IDisposable
{
    // rigctld closes about one in 500 connections unanswered, where they follow each other closely.
    private const int MostTries = 3;

    private readonly string _program = Repository.Tool("rigctld");
    private ChildProcess? _process;

    public int Port { get; } = Mosquitto.FreePort();

    /// <summary>The first line of the answer; null where nothing listens.</summary>
    public static string? Ask(int port, string command)
    {
        try
        {
            using var client = new TcpClient("127.0.0.1", port) { ReceiveTimeout = 30_000 };
            using var reader = new StreamReader(client.GetStream());
            client.Client.Send(Encoding.ASCII.GetBytes(command + "\n"));
            return reader.ReadLine();
        }
        catch (Exception error) when (error is SocketException or IOException)
        {
            return null;
        }
    }

    public string? Ask(string command) =>
        Enumerable.Range(0, MostTries).Select(_ => Ask(Port, command)).FirstOrDefault(answer => answer is not null);

    public async Task Start()
    {
        _process = new(_program, ["-m", "1", "-T", "127.0.0.1", "-t", $"{Port}", .. options]);
        await Wait.Until(() => Ask(@"\chk_vfo") is not null, "rigctld to listen");
    }

    public void Dispose()
    {
        _process?.Dispose();
        _process = null;
    }
}
