using Positioner.Pointing.Readings;

namespace Positioner.Pointing.Peaking.Levels;

/// <summary>The lowest level that a receiver gives, where it clamps its noise to one number: a <see cref="ReceiverCeiling"/> upside down.</summary>
internal sealed class ReceiverClamp
{
    private const double SameFloorDb = 0.5;

    // It is given only levels from away from the target, so one that never changes is no saturated signal.
    private readonly ReceiverCeiling _upsideDown = new(leastDeepLevels: 0);

    /// <summary>Minus infinity until levels have piled up.</summary>
    public double LevelDb => double.IsNaN(_upsideDown.LevelDb) ? double.NegativeInfinity : -_upsideDown.LevelDb;

    public bool IsAt(double floorDb) => Math.Abs(floorDb - LevelDb) < SameFloorDb;

    public void Reset() => _upsideDown.Reset();

    public void Add(in LevelReading level) => _upsideDown.Add(-level.LevelDb, level.AtS);
}
