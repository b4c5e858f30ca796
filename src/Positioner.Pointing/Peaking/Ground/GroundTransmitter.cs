using Positioner.Pointing.Geometry;

namespace Positioner.Pointing.Peaking.Ground;

/// <summary>A steady transmitter that a survey has mapped. Powers are on the receiver's own scale.</summary>
/// <param name="Direction">Where the controller must point to hear it best, so the mount's own error is in this.</param>
/// <param name="FallDbDeg2">Its loss at one degree from there.</param>
/// <param name="FloorPower">What is heard without it.</param>
/// <param name="SigmaDeg">Of the direction.</param>
/// <param name="NoiseDb">Of one level.</param>
internal readonly record struct GroundTransmitter(
    Vector3d Direction,
    double PeakPower,
    double FallDbDeg2,
    double FloorPower,
    double SigmaDeg,
    double NoiseDb
)
{
    // Toward its first null a real lobe falls faster than a paraboloid: by 2 to 4 dB at one beamwidth, as the dish is tapered.
    private const double RimDb = 2.5;
    private const int RimPower = 4;
    private const double NullSquareBeamwidths = 1.5;

    /// <summary>A main lobe's loss where a paraboloid has this one.</summary>
    public static double LossDb(double paraboloidDb) =>
        paraboloidDb + RimDb * Math.Pow(Math.Min(NullSquareBeamwidths, paraboloidDb / Radio.LossAtOneBeamwidthDb), RimPower);

    public double Power(BeamOffset fromIt) => PeakPower * Decibels.ToPower(-LossDb(FallDbDeg2 * fromIt.Dot(fromIt)));
}
