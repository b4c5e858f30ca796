using System.Buffers.Binary;
using System.Device.Spi;
using System.Globalization;

namespace Positioner.Drivers.Tests.Fakes;

/// <summary>Registers are 16 bits. At power-up it sleeps in single-shot mode, and its result is 0.</summary>
internal sealed class FakeAds1115 : FakeI2cChip
{
    private const ushort PowerUpConfig = 0x8583;
    private static readonly double[] FullScalesV = [6.144, 4.096, 2.048, 1.024, 0.512, 0.256, 0.256, 0.256];

    private ushort _config = PowerUpConfig;

    public Func<int, double> Volts { get; set; } = _ => 0;

    public void PowerCycle() => _config = PowerUpConfig;

    protected override void Store(byte register, ReadOnlySpan<byte> values) =>
        _config = register == 1 ? BinaryPrimitives.ReadUInt16BigEndian(values) : _config;

    protected override void Fetch(byte register, Span<byte> values)
    {
        int input = (_config >> 12 & 7) - 4;
        bool converts = (_config & 0x100) == 0 && input >= 0;
        double code = converts ? Math.Clamp(Volts(input) / FullScalesV[_config >> 9 & 7] * 32768, short.MinValue, short.MaxValue) : 0;
        BinaryPrimitives.WriteInt16BigEndian(values, register == 1 ? (short)_config : (short)Math.Round(code));
    }
}

/// <summary>Clocked bit by bit: a start bit, single-ended, three of channel, one to sample, a null, then ten of result.</summary>
internal sealed class FakeMcp3008() : FakeSpiChip(SpiMode.Mode0)
{
    public Func<int, double> Volts { get; set; } = _ => 0;

    protected override void Exchange(ReadOnlySpan<byte> sent, Span<byte> reply)
    {
        string bits = string.Concat(sent.ToArray().Select(b => b.ToString("B8", CultureInfo.InvariantCulture)));
        int start = bits.IndexOf('1', StringComparison.Ordinal);
        int code =
            bits[start + 1] == '1' ? (int)Math.Clamp(Volts(Convert.ToInt32(bits.Substring(start + 2, 3), 2)) / 3.3 * 1024, 0, 1023) : 0;
        for (int i = 0, at = start + 7; i < 10 && at < bits.Length; i++, at++)
        {
            reply[at / 8] |= (byte)((code >> (9 - i) & 1) << (7 - at % 8));
        }
    }
}
