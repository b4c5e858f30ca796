namespace Positioner.TestSupport;

/// <summary>Random draws from a seed, which is scrambled since neighbouring seeds give related first numbers.</summary>
internal sealed class Dice(int seed)
{
    private readonly Random _random = new((int)((uint)seed * 2654435761u >> 1));

    public bool Happens(double odds) => _random.NextDouble() < odds;

    public double Between(double least, double most) => double.Lerp(least, most, _random.NextDouble());

    public double LogBetween(double least, double most) => Math.Exp(Between(Math.Log(least), Math.Log(most)));

    public T OneOf<T>(params T[] choices) => choices[_random.Next(choices.Length)];
}
