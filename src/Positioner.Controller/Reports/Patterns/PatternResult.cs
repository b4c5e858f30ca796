using Positioner.Pointing.Orbits;
using Positioner.Pointing.Patterns;

namespace Positioner.Controller.Reports.Patterns;

/// <summary>Everything that one run of <c>pattern</c> has found.</summary>
/// <param name="SkyIsNorthbound">Which flight direction the published method uses.</param>
internal sealed record PatternResult(ElementSet Satellite, PathLoss Path, PatternFit Fit, bool SkyIsNorthbound)
{
    public IReadOnlyList<Cut> SkyCuts { get; } = [.. Fit.Used.Where(cut => cut.IsNorthbound == SkyIsNorthbound)];

    public SkyMatrix Sky => field ??= new(SkyCuts);

    /// <summary>Pictures show gain below this. Cells that are unsure cannot set it.</summary>
    public double PeakDb { get; } = Fit.Map.Known.MaxBy(cell => cell.Db - 2 * cell.SigmaDb).Db;

    public string Summary =>
        $"{Counted(Fit.Used.Count(), "pass", "passes")} from {Counted(Fit.Stations.Count, "station", "stations")} used, {Fit.Passes.Count(pass => pass.Rejection is not null)} rejected. "
        + $"The pattern is known over {100 * Fit.Map.KnownShare:0}% of the directions within {Fit.Map.ReachDeg}° of nadir.";

    public string Check =>
        Fit.HeldOutRmsDb is { } rmsDb
            ? $"Held-out passes are predicted to {rmsDb:0.00} dB RMS; the samples' own noise is {Fit.NoiseDb:0.00} dB."
            : $"With fewer than {PatternFit.Folds} passes none can be held out, so the result is unchecked, and the station's own antenna and surroundings cannot be told from the pattern.";

    public static string Counted(int count, string one, string many) => $"{count} {(count == 1 ? one : many)}";
}
