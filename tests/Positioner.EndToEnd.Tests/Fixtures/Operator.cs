using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json;
using MQTTnet;
using MQTTnet.Protocol;
using Positioner.Controller.Mqtt;

namespace Positioner.EndToEnd.Tests;

/// <summary>A user's MQTT client: it keeps all that one station publishes, and sends it commands and readings.</summary>
internal sealed class Operator : IDisposable
{
    private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();
    private readonly ConcurrentDictionary<string, ConcurrentQueue<JsonElement>> _heard = [];
    private readonly ConcurrentDictionary<string, JsonElement> _latest = [];
    private readonly string _prefix;
    private int _sent;

    private Operator(string station) => _prefix = $"positioner/{station}/";

    public static Task<Operator> Connect(int port, string station = "station") => Connect(new BrokerAddress("127.0.0.1", port), station);

    public static async Task<Operator> Connect(BrokerAddress broker, string station = "station")
    {
        var user = new Operator(station);
        user._client.ApplicationMessageReceivedAsync += received =>
        {
            string topic = received.ApplicationMessage.Topic[user._prefix.Length..];
            if (topic != "cmd" && !topic.StartsWith("in/", StringComparison.Ordinal))
            {
                user._heard.GetOrAdd(topic, _ => [])
                    .Enqueue(user._latest[topic] = JsonElement.Parse(received.ApplicationMessage.ConvertPayloadToString()));
            }

            return Task.CompletedTask;
        };
        Assert.Equal(MqttClientConnectResultCode.Success, (await user._client.ConnectAsync(broker.ClientOptions().Build())).ResultCode);
        await user._client.SubscribeAsync(user._prefix + "#", MqttQualityOfServiceLevel.AtLeastOnce);
        return user;
    }

    public IReadOnlyList<JsonElement> Heard(string topic) => [.. _heard.GetValueOrDefault(topic) ?? []];

    public JsonElement Latest(string topic) => _latest[topic];

    /// <summary>Waits until the newest message on a topic meets a condition.</summary>
    public async Task<JsonElement> Until(string topic, Func<JsonElement, bool> condition, double timeoutS = 60)
    {
        JsonElement message = default;
        await Wait.Until(() => _latest.TryGetValue(topic, out message) && condition(message), $"a fitting message on {topic}", timeoutS);
        return message;
    }

    public Task<JsonElement> UntilState(string field, string value, double timeoutS = 60) =>
        Until("state", state => state.GetProperty(field).ToString().Equals(value, StringComparison.OrdinalIgnoreCase), timeoutS);

    public Task UntilOnline() => Until("online", online => online.GetBoolean());

    public Task Publish(string topic, string payload, bool retain = false) =>
        _client.PublishStringAsync(_prefix + topic, payload, retain: retain);

    /// <summary>Sends a command, given as its JSON fields without the id, and returns the reply.</summary>
    public async Task<JsonElement> Send(string fields)
    {
        string id = $"{Guid.NewGuid():N}-{Interlocked.Increment(ref _sent).ToString(CultureInfo.InvariantCulture)}";
        await Publish("cmd", $"{{\"id\":\"{id}\",{fields}}}");
        await Wait.Until(() => Heard("reply").Any(IsOurs), $"the reply to {fields}");
        return Heard("reply").First(IsOurs);

        bool IsOurs(JsonElement reply) => reply.GetProperty("id").ToString() == id;
    }

    /// <summary>Sends a command that must be obeyed.</summary>
    public async Task Order(string fields)
    {
        var reply = await Send(fields);
        Assert.True(reply.GetProperty("ok").GetBoolean(), reply.ToString());
    }

    public void Dispose() => _client.Dispose();
}

internal static class JsonReading
{
    public static double Double(this JsonElement message, string field) => message.GetProperty(field).GetDouble();

    public static string String(this JsonElement message, string field) => message.GetProperty(field).ToString();
}
