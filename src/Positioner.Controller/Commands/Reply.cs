namespace Positioner.Controller.Commands;

/// <summary>The answer to a command.</summary>
/// <param name="Error">Why it was refused, with the cure; null where it was obeyed.</param>
internal readonly record struct Reply(string? Error = null)
{
    public bool Ok => Error is null;
}
