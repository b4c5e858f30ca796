using Positioner.Drivers.Orientation;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Platform.Compass;

namespace Positioner.Controller.State;

/// <summary>What <c>calibrate-compass</c> found.</summary>
/// <param name="OffsetUt">Hard iron, in the sensor's frame.</param>
/// <param name="Matrix">Soft iron, row by row.</param>
/// <param name="Bno055Profile">That chip's own calibration registers.</param>
internal sealed record StoredCompass(int Version, double[]? OffsetUt = null, double[]? Matrix = null, byte[]? Bno055Profile = null)
    : IVersioned
{
    internal IronCalibration? Iron =>
        (OffsetUt, Matrix) is ([var x, var y, var z], { Length: 9 } m)
            ? new(new(x, y, z), new(m[0], m[1], m[2]), new(m[3], m[4], m[5]), new(m[6], m[7], m[8]))
            : null;

    internal byte[]? Profile => Bno055Profile is { Length: Bno055.ProfileBytes } ? Bno055Profile : null;

    public static StoredCompass Of(IronCalibration iron) =>
        new(StoredState.Version, Numbers(iron.OffsetUt), Numbers(iron.RowX, iron.RowY, iron.RowZ));

    private static double[] Numbers(params Vector3d[] vectors) => [.. vectors.SelectMany(v => new[] { v.X, v.Y, v.Z })];
}
