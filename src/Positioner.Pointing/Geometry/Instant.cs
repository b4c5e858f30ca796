using System.Globalization;

namespace Positioner.Pointing.Geometry;

/// <summary>A moment in UTC, in 100 ns ticks since 1970. Differences are in seconds.</summary>
public readonly record struct Instant(long UnixTicks) : IComparable<Instant>
{
    private const double TicksPerSecond = TimeSpan.TicksPerSecond;

    public double UnixSeconds => UnixTicks / TicksPerSecond;

    public static Instant FromUnixSeconds(double seconds) =>
        default(Instant).AddSeconds(Math.Floor(seconds)).AddSeconds(seconds - Math.Floor(seconds));

    public static Instant From(DateTimeOffset time) => new(time.UtcTicks - DateTime.UnixEpoch.Ticks);

    /// <summary>Reads any ISO 8601 form or Unix seconds; see <see cref="Text.TimeText"/>.</summary>
    public static Instant Parse(string text) =>
        Text.TimeText.TryParse(text, out var time)
            ? time
            : throw new BadInputException($"'{Text.UserText.Excerpt(text)}' is not a time. {Text.TimeText.Cure}");

    public Instant AddSeconds(double seconds) => new(UnixTicks + (long)Math.Round(seconds * TicksPerSecond));

    public DateTimeOffset ToDateTimeOffset() => DateTimeOffset.UnixEpoch.AddTicks(UnixTicks);

    public int CompareTo(Instant other) => UnixTicks.CompareTo(other.UnixTicks);

    /// <summary>ISO 8601, rounded to the millisecond, with <c>Z</c>.</summary>
    public override string ToString() =>
        AddSeconds(0.0005).ToDateTimeOffset().ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    public static double operator -(Instant a, Instant b) => (a.UnixTicks - b.UnixTicks) / TicksPerSecond;

    public static bool operator <(Instant a, Instant b) => a.UnixTicks < b.UnixTicks;

    public static bool operator >(Instant a, Instant b) => a.UnixTicks > b.UnixTicks;

    public static bool operator <=(Instant a, Instant b) => a.UnixTicks <= b.UnixTicks;

    public static bool operator >=(Instant a, Instant b) => a.UnixTicks >= b.UnixTicks;
}
