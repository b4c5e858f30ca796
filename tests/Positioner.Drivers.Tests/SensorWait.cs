namespace Positioner.Drivers.Tests;

internal static class SensorWait
{
    /// <param name="meanwhile">Runs at each look, as a talker that keeps sending.</param>
    public static async Task<T> Next<T>(this ISensor<T> sensor, Func<T, bool>? fits = null, Action? meanwhile = null)
        where T : struct
    {
        T reading = default;
        await Wait.Until(Found, "a fitting reading");
        return reading;

        bool Found()
        {
            meanwhile?.Invoke();
            while (sensor.TryRead(out reading))
            {
                if (fits?.Invoke(reading) != false)
                {
                    return true;
                }
            }

            return false;
        }
    }

    public static Task Complains<T>(this ISensor<T> sensor, string words)
        where T : struct =>
        Wait.Until(() => sensor.Problem?.Contains(words, StringComparison.Ordinal) == true, $"a problem with '{words}'");
}
