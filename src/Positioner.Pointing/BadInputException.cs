namespace Positioner.Pointing;

/// <summary>Input that the user can mend. The message names the file, line or field, and the cure.</summary>
public sealed class BadInputException(string message, Exception? cause) : Exception(message, cause)
{
    public BadInputException(string message)
        : this(message, null) { }
}
