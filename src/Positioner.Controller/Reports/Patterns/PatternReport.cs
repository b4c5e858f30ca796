using System.Net;
using Positioner.Pointing.Patterns;

namespace Positioner.Controller.Reports.Patterns;

/// <summary>One page that needs no other file, and runs no script.</summary>
internal static class PatternReport
{
    private const int MostPointsPerChart = 120;

    public static string Html(PatternResult result, PatternPictures pictures)
    {
        var fit = result.Fit;
        string title = Encoded($"Antenna pattern of {result.Satellite.Label}");
        string gas = result.Path.GasZenithDb > 0 ? $", gas absorption ({result.Path.GasZenithDb:0.00} dB at the zenith)" : "";
        using var style = new StreamReader(typeof(PatternReport).Assembly.GetManifestResourceStream("pattern-report.css")!);
        return $"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{title}</title><style>{style.ReadToEnd()}</style></head><body>
            <h1>{title}</h1>
            <p>{result.Path.FrequencyMhz:0.###} MHz, {fit.Passes[0].Cut.Start.ToDateTimeOffset():yyyy-MM-dd} to {fit.Passes[
                ^1
            ].Cut.Start.ToDateTimeOffset():yyyy-MM-dd}. {Encoded(result.Summary)}</p>
            <p><b>{Encoded(result.Check)}</b></p>
            <p>Free-space loss{gas} and any logged pointing loss are removed. The spacecraft is taken to point at nadir.
            Gain is known up to a constant: 0 dB here is {result.PeakDb:0.00} dB in spacecraft.csv.</p>
            <div class="maps">
            {Picture(
                pictures.Gain,
                "Gain, looking down from the spacecraft. Rings are degrees off nadir. Grey is unknown. Numbers mark any dips."
            )}
            {Picture(pictures.Uncertainty, "The standard error of each cell, with the passes' tracks in white.")}
            </div>
            <h2>Dips</h2>
            {Dips(pictures.Dips)}
            <h2>Cuts through nadir</h2>
            <p>Gain in dB, with twice the standard error to each side. A line stops where the pattern is unknown.</p>
            <div class="charts">{string.Concat(Enumerable.Range(0, 4).Select(i => PlaneCut(fit.Map, 45 * i, result.PeakDb)))}</div>
            <h2>Stations</h2>
            {Table(["Station", "Passes", "Gain above the average station", "Noise floor"], fit.Stations.Select(StationRow))}
            <h2>The published method</h2>
            {PublishedMethod(result, pictures)}
            <h2>Each pass, measured and predicted</h2>
            <p>Dots are measured levels in dB, and the line is the prediction. Where a held-out error is given, the line comes from a fit that never saw the pass.</p>
            <div class="charts">{string.Join('\n', fit.Passes.OrderBy(pass => pass.Rejection is null).Select(PassChart))}</div>
            </body></html>

            """;
    }

    private static string Dips(IReadOnlyList<Region> dips) =>
        dips.Count == 0
            ? "<p>None found. A dip must be 1.5 dB and 4.5 standard errors deep, in a ring that is mostly known.</p>"
            : Table(
                ["", "Off nadir", "Azimuth", "Depth below its ring", "Area"],
                dips.Select(
                    string[] (dip, i) =>
                        [
                            $"{i + 1}",
                            $"{dip.OffNadirDeg}°",
                            $"{dip.AzimuthDeg}°",
                            $"{-dip.Difference.Db:0.0} ± {dip.Difference.SigmaDb:0.0#} dB",
                            $"{dip.AreaDeg2:0} deg²",
                        ]
                )
            );

    private static string[] StationRow(FittedStation station) =>
        [
            station.Name,
            $"{station.Passes}",
            $"{station.OffsetDb.Db:+0.00;-0.00;0.00} ± {station.OffsetDb.SigmaDb:0.00} dB",
            station.FloorDb is { } floorDb ? $"{floorDb:0.0} dB" : "not seen",
        ];

    // One pass would be smeared round every ring, which claims far more than it measured.
    private static string PublishedMethod(PatternResult result, PatternPictures pictures) =>
        result.SkyCuts.Count < PatternFit.Folds
            ? $"<p>It fills each ring of the sky from the passes of one flight direction. With {PatternResult.Counted(result.SkyCuts.Count, "such pass", "such passes")}, sky.csv is nearly all filling, and is not shown.</p>"
            : $"<div class=\"maps\">{Picture(pictures.Sky, $"{result.SkyCuts.Count} passes by elevation and azimuth, each ring filled linearly, and the stations averaged. It states no uncertainty, and fills gaps of any width.")}</div>";

    private static string PlaneCut(PatternMap map, int azimuthDeg, double peakDb)
    {
        var cells = Enumerable
            .Range(-map.ReachDeg, 2 * map.ReachDeg + 1)
            .Select(deg => (Deg: (double)deg, Cell: map[Math.Abs(deg), deg < 0 ? azimuthDeg + 180 : azimuthDeg]))
            .ToList();
        string chart = LineChart.Svg("degrees off nadir", ("bound", Line(-2)), ("bound", Line(2)), ("fit", Line(0)));
        return $"<figure>{chart}<figcaption>From azimuth {azimuthDeg + 180}° (left) to {azimuthDeg}°</figcaption></figure>";

        (double, double)[] Line(int sigmas) => [.. cells.Select(one => (one.Deg, one.Cell.Db - peakDb + sigmas * one.Cell.SigmaDb))];
    }

    private static string PassChart(FittedPass pass)
    {
        var cut = pass.Cut;
        int every = cut.Points.Length / MostPointsPerChart + 1;
        var shown = cut
            .Points.Zip(pass.PredictedGainDb, (p, gainDb) =>
                (Minutes: (p.Time - cut.Start) / 60, p.LevelDb, PredictedDb: gainDb - p.LossDb)
            )
            .Where((_, i) => i % every == 0)
            .ToList();
        string chart =
            shown.Count == 0
                ? ""
                : LineChart.Svg(
                    "minutes",
                    ("dots", [.. shown.Select(p => (p.Minutes, p.LevelDb))]),
                    ("fit", [.. shown.Select(p => (p.Minutes, p.PredictedDb))])
                );
        string caption =
            $"{cut.Start.ToDateTimeOffset():yyyy-MM-dd HH:mm} UTC, {Path.GetFileName(cut.Source)}."
            + (shown.Count > 0 ? $" Peak {cut.Points.Max(p => p.Sky.ElDeg):0}°." : "")
            + (
                pass.Rejection is { } reason ? $" Rejected: {reason}."
                : pass.HeldOutRmsDb is { } rmsDb ? $" Held-out error {rmsDb:0.00} dB."
                : ""
            )
            + (cut.AtFloor > 0 ? $" {cut.AtFloor} samples at the noise floor are left out." : "");
        return $"<figure{(pass.Rejection is null ? "" : " class=\"rejected\"")}>{chart}<figcaption>{Encoded(caption)}</figcaption></figure>";
    }

    private static string Picture(byte[] png, string caption) =>
        $"<figure><img alt=\"{Encoded(caption)}\" src=\"data:image/png;base64,{Convert.ToBase64String(png)}\"><figcaption>{Encoded(caption)}</figcaption></figure>";

    private static string Table(string[] header, IEnumerable<string[]> rows) =>
        $"<table>{Row("th", header)}{string.Concat(rows.Select(cells => Row("td", cells)))}</table>";

    private static string Row(string tag, string[] cells) =>
        $"<tr>{string.Concat(cells.Select(cell => $"<{tag}>{Encoded(cell)}</{tag}>"))}</tr>";

    private static string Encoded(string text) => WebUtility.HtmlEncode(text);
}
