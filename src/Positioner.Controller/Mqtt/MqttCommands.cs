using System.Threading.Channels;
using Positioner.Controller.Commands;
using Positioner.Controller.Control;

namespace Positioner.Controller.Mqtt;

/// <summary>
/// Answers <c>cmd</c>. Commands are carried out in order, off the receiving thread, because one may search for a pass
/// or write a file. A stop does not wait for that.
/// </summary>
internal sealed class MqttCommands
{
    private const int MostWaiting = 256;

    // Up to this many are a script's sequence, and still run before the stop. More are a flood, and are cancelled.
    private const int MostKeptByStop = 4;
    private static readonly Sender Source = Sender.Operator("mqtt");
    private readonly Channel<ParsedCommand> _waiting = Channel.CreateBounded<ParsedCommand>(MostWaiting);
    private readonly CommandDesk _desk;
    private readonly MqttLink _link;

    public MqttCommands(CommandDesk desk, MqttLink link)
    {
        _desk = desk;
        _link = link;
        link.Subscribe(link.Prefix + "cmd", Receive);
    }

    public async Task RunAsync(CancellationToken stopping)
    {
        await foreach (var parsed in _waiting.Reader.ReadAllAsync(stopping))
        {
            _ = AnswerAsync(parsed, _desk.Submit(parsed.Command!, Source));
        }
    }

    private void Receive(Incoming message)
    {
        // An empty retained message is someone clearing the topic.
        if (message is { Retained: true, Payload.Length: 0 })
        {
            return;
        }

        var parsed = CommandParser.Parse(message.Payload, _desk.Limits);
        if (message.Retained || parsed.Command is not { } command)
        {
            Answer(
                parsed,
                new(
                    message.Retained
                        ? "A retained command is never obeyed. Send it without the retain flag, and clear this one."
                        : parsed.Error
                )
            );
            return;
        }

        if (command.IsStop)
        {
            CancelFlood();
            _ = _desk.Submit(command, Source);
        }

        // A stop takes its turn as well, so that nothing sent before it outlasts it.
        if (!_waiting.Writer.TryWrite(parsed))
        {
            Answer(parsed, new("Too many commands are waiting. Send fewer."));
        }
    }

    private void CancelFlood()
    {
        for (bool isFlood = _waiting.Reader.Count > MostKeptByStop; isFlood && _waiting.Reader.TryRead(out var waiting); )
        {
            Answer(waiting, waiting.Command!.IsStop ? new() : new("Cancelled by a stop that came after it."));
        }
    }

    private async Task AnswerAsync(ParsedCommand parsed, Task<Reply> reply) => Answer(parsed, await reply);

    private void Answer(ParsedCommand parsed, Reply reply) => _link.Send("reply", parsed.ReplyJson(reply));
}
