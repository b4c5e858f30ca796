namespace Positioner.Pointing.Patterns;

internal static class RunningMedian
{
    /// <summary>The median of each value and its neighbours. The window narrows toward the ends, so that a slope does not bias it.</summary>
    public static IEnumerable<double> Of(double[] values, int halfWindow) =>
        values.Select(
            (_, i) =>
            {
                int half = Math.Min(halfWindow, Math.Min(i, values.Length - 1 - i));
                Span<double> window = stackalloc double[2 * half + 1];
                values.AsSpan(i - half, window.Length).CopyTo(window);
                window.Sort();
                return window[half];
            }
        );
}
