using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Adapter;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Formatter;
using MQTTnet.Implementations;
using MQTTnet.Packets;
using MQTTnet.Server;

namespace Positioner.Controller.Mqtt;

/// <summary>
/// The embedded broker's door. MQTTnet's own has no limit on clients or packet size, and turns away
/// MQTT 3.1.1 clients that leave their id to the broker, as mosquitto_pub and Paho do.
/// </summary>
internal sealed class BrokerListener(TcpListener listener) : IMqttServerAdapter
{
    public const int MostClients = 100;
    private readonly CancellationTokenSource _stopping = new();
    private int _clients;

    public Func<IMqttChannelAdapter, Task>? ClientHandler { get; set; }

    public Task StartAsync(MqttServerOptions options, IMqttNetLogger logger)
    {
        _ = Task.Run(() => AcceptAsync(logger, _stopping.Token));
        return Task.CompletedTask;
    }

    public Task StopAsync() => _stopping.CancelAsync();

    public void Dispose()
    {
        listener.Dispose();
        _stopping.Dispose();
    }

    private async Task AcceptAsync(IMqttNetLogger logger, CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                _ = ServeAsync(await listener.AcceptSocketAsync(stopping), logger);
            }
            catch (Exception error) when (error is SocketException or OperationCanceledException or ObjectDisposedException)
            {
                // Out of file handles, or stopping.
                await Task.Delay(100, CancellationToken.None);
            }
        }
    }

    private async Task ServeAsync(Socket socket, IMqttNetLogger logger)
    {
        try
        {
            if (Interlocked.Increment(ref _clients) <= MostClients)
            {
                socket.NoDelay = true;
                var channel = new MqttTcpChannel(new PacketLimitStream(socket), socket.LocalEndPoint, socket.RemoteEndPoint, null);
                using var adapter = new NamingAdapter(
                    new MqttChannelAdapter(channel, new MqttPacketFormatterAdapter(new MqttBufferWriter(4096, 65_535)), logger)
                );
                await ClientHandler!(adapter);
            }
        }
        finally
        {
            Interlocked.Decrement(ref _clients);
            socket.Dispose();
        }
    }

    private sealed class NamingAdapter(MqttChannelAdapter inner) : IMqttChannelAdapter
    {
        public long BytesReceived => inner.BytesReceived;

        public long BytesSent => inner.BytesSent;

        public X509Certificate2 ClientCertificate => inner.ClientCertificate;

        public EndPoint RemoteEndPoint => inner.RemoteEndPoint;

        public EndPoint LocalEndPoint => inner.LocalEndPoint;

        public bool IsSecureConnection => inner.IsSecureConnection;

        public MqttPacketFormatterAdapter PacketFormatterAdapter => inner.PacketFormatterAdapter;

        public async Task<MqttPacket> ReceivePacketAsync(CancellationToken cancellationToken)
        {
            var packet = await inner.ReceivePacketAsync(cancellationToken);
            if (packet is MqttConnectPacket { ClientId: null or "" } connect)
            {
                connect.ClientId = Guid.NewGuid().ToString("N");
            }

            return packet;
        }

        public Task ConnectAsync(CancellationToken cancellationToken) => inner.ConnectAsync(cancellationToken);

        public Task DisconnectAsync(CancellationToken cancellationToken) => inner.DisconnectAsync(cancellationToken);

        public Task SendPacketAsync(MqttPacket packet, CancellationToken cancellationToken) =>
            inner.SendPacketAsync(packet, cancellationToken);

        public void ResetStatistics() => inner.ResetStatistics();

        public void Dispose() => inner.Dispose();
    }
}
