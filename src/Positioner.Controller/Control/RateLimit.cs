namespace Positioner.Controller.Control;

/// <summary>A token bucket for each channel.</summary>
internal sealed class RateLimit
{
    public const int MostPerSecond = 100;
    private const int MostInBurst = 2 * MostPerSecond;
    private readonly Dictionary<string, (double Credit, double AtS)> _allowances = [];

    public bool Allows(string channel, double nowS)
    {
        lock (_allowances)
        {
            var (credit, atS) = _allowances.GetValueOrDefault(channel, (0, double.NegativeInfinity));
            credit = Math.Min(MostInBurst, credit + (nowS - atS) * MostPerSecond);
            _allowances[channel] = (credit >= 1 ? credit - 1 : credit, nowS);
            return credit >= 1;
        }
    }
}
