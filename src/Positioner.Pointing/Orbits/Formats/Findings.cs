using Positioner.Pointing.Text;

namespace Positioner.Pointing.Orbits.Formats;

/// <summary>Gathers what a format's reader finds in one source.</summary>
internal sealed class Findings(string sourceName)
{
    public const int MaxNameLength = 100;
    public const int MaxWarnings = 100;
    public const int MaxSets = 1_000_000;
    private readonly List<ElementSet> _sets = [];
    private readonly List<string> _warnings = [];
    private int _unlisted;

    public string SourceName => sourceName;

    public bool HasSets => _sets.Count > 0;

    public void Add(ElementSet set, int line)
    {
        if (set.Flaw() is { } flaw)
        {
            Skip(line, flaw);
            return;
        }

        string name = string.Join(
            ' ',
            UserText.Excerpt(set.Name.Trim(), MaxNameLength).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
        );
        _sets.Add(name == set.Name ? set : set with { Name = name });
        if (_sets.Count > MaxSets)
        {
            throw new BadInputException($"{sourceName} holds more than {MaxSets} element sets. Split it.");
        }
    }

    public void Skip(int line, string reason) => Warn(line, $"{reason}. This element set is skipped.");

    public void Warn(int line, string message)
    {
        if (_warnings.Count < MaxWarnings)
        {
            _warnings.Add($"{sourceName}, line {line}: {message}");
        }
        else
        {
            _unlisted++;
        }
    }

    public ElementReading Finish(string text)
    {
        if (_sets.Count == 0)
        {
            string clue =
                _warnings.Count > 0 ? _warnings[0]
                : string.IsNullOrWhiteSpace(text) ? "It is empty."
                : $"It begins '{UserText.Excerpt(text.TrimStart(), 80)}'.";
            throw new BadInputException($"{sourceName} holds no usable element set. {clue} Give a TLE or OMM file, or fetch it again.");
        }

        return new(_sets, _unlisted == 0 ? _warnings : [.. _warnings, $"{sourceName}: {_unlisted} more damaged sets are skipped."]);
    }
}
