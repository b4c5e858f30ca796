using System.Net;
using System.Net.Sockets;

namespace Positioner.Controller.Serving;

internal static class Listening
{
    /// <summary>A listener that has started.</summary>
    /// <param name="mayMove">Where the port is taken, use any free one.</param>
    /// <param name="key">The configuration key to name if it cannot start.</param>
    public static TcpListener Open(IPEndPoint wanted, bool mayMove, string key)
    {
        var listener = new TcpListener(wanted);
        try
        {
            listener.Start();
            return listener;
        }
        catch (SocketException error)
        {
            listener.Dispose();
            return mayMove
                ? Open(new(wanted.Address, 0), mayMove: false, key)
                : throw new IOException($"Cannot listen on {wanted}: {error.Message}. Stop what is using that port, or change {key}.");
        }
    }
}
