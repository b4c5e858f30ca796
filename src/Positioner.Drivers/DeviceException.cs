namespace Positioner.Drivers;

/// <summary>A device that cannot be opened or used. The message says what is wrong, and the cure.</summary>
public sealed class DeviceException(string message, Exception? cause = null) : IOException(message, cause)
{
    /// <summary>Any failure of a named device, in words for its operator.</summary>
    public static string Explain(string device, Exception error) =>
        error is DeviceException
            ? $"{device}: {error.Message}"
            : $"{device} does not answer ({error.Message.TrimEnd('.')}). Check its address, wiring and power.";
}
