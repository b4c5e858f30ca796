using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using Positioner.Pointing.Geometry;

namespace Positioner.Controller.Files;

/// <summary>Writes the JSON objects that the station sends.</summary>
internal static class Json
{
    private static readonly JsonWriterOptions Readable = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    // Reused, because garbage anywhere in the process delays step pulses.
    private static readonly ThreadLocal<(ArrayBufferWriter<byte> Buffer, Utf8JsonWriter Writer)> Scratch = new(() =>
    {
        var buffer = new ArrayBufferWriter<byte>(4096);
        return (buffer, new(buffer, Readable));
    });

    /// <param name="writeFields">Must not call this method again.</param>
    public static byte[] Object(Action<Utf8JsonWriter> writeFields)
    {
        var (buffer, writer) = Scratch.Value;
        buffer.ResetWrittenCount();
        writer.Reset();
        writer.WriteStartObject();
        writeFields(writer);
        writer.WriteEndObject();
        writer.Flush();
        return buffer.WrittenSpan.ToArray();
    }

    /// <summary>A rounded number, or null where there is none.</summary>
    public static void Number(this Utf8JsonWriter json, string name, double? value, int decimals = 5)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumber(name, Math.Round(number, decimals) + 0.0);
        }
        else
        {
            json.WriteNull(name);
        }
    }

    public static void Time(this Utf8JsonWriter json, string name, Instant? time) => json.WriteString(name, time?.ToString());

    public static void Word<T>(this Utf8JsonWriter json, string name, T value)
        where T : struct, Enum => json.WriteString(name, Words<T>.Of[value]);

    /// <summary>An enum's value as users see it, like <c>waiting-for-rise</c>.</summary>
    public static string Word<T>(T value)
        where T : struct, Enum => Words<T>.Of[value];

    public static void Texts(this Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (string text in texts)
        {
            json.WriteStringValue(text);
        }

        json.WriteEndArray();
    }

    public static void Objects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeFields)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStartObject();
            writeFields(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static class Words<T>
        where T : struct, Enum
    {
        public static readonly Dictionary<T, string> Of = Enum.GetValues<T>()
            .ToDictionary(value => value, value => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString()));
    }
}
