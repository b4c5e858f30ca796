using System.Net;
using System.Security.Cryptography;
using System.Text;
using MQTTnet.Protocol;
using MQTTnet.Server;
using Positioner.Controller.Serving;

namespace Positioner.Controller.Mqtt;

/// <summary>A broker for one station, inside the controller.</summary>
internal sealed class EmbeddedBroker(MqttServer server, BrokerAddress address) : IAsyncDisposable
{
    private const int MostQueuedPerClient = 1000;

    public BrokerAddress Address => address;

    public static async Task<EmbeddedBroker> StartAsync(MqttSettings settings, IPEndPoint listen)
    {
        var listener = Listening.Open(listen, settings.MayMove, "mqtt.listen");
        var options = new MqttServerOptionsBuilder()
            .WithDefaultCommunicationTimeout(TimeSpan.FromSeconds(15))
            .WithMaxPendingMessagesPerClient(MostQueuedPerClient)
            .Build();
        var server = new MqttServerFactory().CreateMqttServer(options, [new BrokerListener(listener)]);
        server.ValidatingConnectionAsync += connection =>
        {
            connection.ReasonCode = Admits(settings.Broker, connection)
                ? MqttConnectReasonCode.Success
                : MqttConnectReasonCode.BadUserNameOrPassword;
            return Task.CompletedTask;
        };
        await server.StartAsync();
        return new(server, settings.Broker with { Port = ((IPEndPoint)listener.LocalEndpoint).Port });
    }

    public async ValueTask DisposeAsync()
    {
        await server.StopAsync();
        server.Dispose();
    }

    private static bool Admits(BrokerAddress login, ValidatingConnectionEventArgs connection) =>
        login.Password is null
        || (
            (login.Username is null || login.Username == connection.UserName)
            && CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(login.Password), connection.RawPassword ?? [])
        );
}
