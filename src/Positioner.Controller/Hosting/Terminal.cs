using Positioner.Pointing.Text;

namespace Positioner.Controller.Hosting;

/// <summary>Where a command writes: data to <see cref="Out"/>, which is buffered; warnings and progress to <see cref="Error"/>.</summary>
internal sealed record Terminal(TextWriter Out, TextWriter Error)
{
    private const int MaxMessageLength = 2000;

    public void Warn(string message) => Error.WriteLine($"warning: {UserText.Excerpt(message, MaxMessageLength)}");
}
