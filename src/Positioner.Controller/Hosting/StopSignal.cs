using System.Runtime.InteropServices;

namespace Positioner.Controller.Hosting;

/// <summary>Turns SIGTERM, Ctrl-C and a closed terminal into a cancellation, so that a command can end in order.</summary>
internal sealed class StopSignal : IDisposable
{
    private readonly CancellationTokenSource _source;
    private readonly PosixSignalRegistration[] _registrations;

    public StopSignal(CancellationToken alsoWhen)
    {
        _source = CancellationTokenSource.CreateLinkedTokenSource(alsoWhen);
        _registrations =
        [
            .. new[] { PosixSignal.SIGTERM, PosixSignal.SIGINT, PosixSignal.SIGHUP }.Select(signal =>
                PosixSignalRegistration.Create(signal, context =>
                {
                    context.Cancel = true;
                    _ = _source.CancelAsync();
                })
            ),
        ];
    }

    public CancellationToken Token => _source.Token;

    public void Dispose()
    {
        Array.ForEach(_registrations, registration => registration.Dispose());
        _source.Dispose();
    }
}
