namespace Positioner.Controller.Readiness;

/// <summary>Warnings that no condition gives: of events, and from the servers. Each is logged once as it begins, and shown while it lasts.</summary>
internal sealed class Warnings(Func<double> nowS, Action<string> log)
{
    private const double EventS = 600;
    private const int MostShown = 50;
    private readonly Dictionary<string, (string Text, double UntilS)> _active = [];
    private readonly Lock _lock = new();

    /// <summary>A condition, which lasts until it is set to null.</summary>
    public void Set(string key, string? text)
    {
        if (text is not null)
        {
            Raise(key, text, double.PositiveInfinity);
            return;
        }

        lock (_lock)
        {
            _active.Remove(key);
        }
    }

    /// <summary>Something that happened once.</summary>
    public void Raise(string text) => Raise(text, text, EventS);

    public void Raise(string key, string text, double forS)
    {
        bool isNew;
        lock (_lock)
        {
            isNew = !_active.TryGetValue(key, out var known) || known.UntilS < nowS();
            if (!isNew || _active.Count < MostShown || double.IsInfinity(forS))
            {
                _active[key] = (text, nowS() + forS);
            }
        }

        if (isNew)
        {
            log(text);
        }
    }

    public IReadOnlyList<string> Current()
    {
        lock (_lock)
        {
            foreach (var (key, _) in _active.Where(pair => pair.Value.UntilS < nowS()))
            {
                _active.Remove(key);
            }

            return [.. _active.Values.Select(warning => warning.Text).Distinct()];
        }
    }
}
