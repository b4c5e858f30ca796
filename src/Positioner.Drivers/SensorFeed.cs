namespace Positioner.Drivers;

/// <summary>The control thread's end of a real sensor: its readings, and why there are none.</summary>
/// <param name="silence">The problem to give when nothing comes for <paramref name="silentS"/> and no better reason is known.</param>
internal sealed class SensorFeed<T>(TimeProvider time, double silentS, string silence) : ISensor<T>
    where T : struct
{
    // A problem that lasts is reported again with each retry, so one that is not has ended.
    private const double ProblemLastsS = 10;
    private readonly ReadingBuffer<T> _readings = new();
    private volatile string? _problem;
    private string? _told;
    private double _reportedS;
    private double _heardS = time.MonotonicS();

    /// <summary>What fills this feed, and is disposed with it.</summary>
    public IDisposable? Source { get; set; }

    public string? Problem =>
        (SinceS(ref _reportedS) < ProblemLastsS ? _problem : null) ?? (SinceS(ref _heardS) > silentS ? silence : null);

    public void Publish(in T reading)
    {
        Volatile.Write(ref _heardS, time.MonotonicS());
        Report(null);
        _readings.Add(reading);
    }

    public void Report(string? problem)
    {
        Volatile.Write(ref _reportedS, time.MonotonicS());
        _problem = problem;
        _told = null;
    }

    /// <summary>Publishes a reading, or else reports the device's problem. One that lasts is put into words once, which spares garbage.</summary>
    public void Deliver(string device, T? reading, string? problem)
    {
        if (reading is not null)
        {
            Publish(reading.Value);
        }
        else if (problem is not null)
        {
            Volatile.Write(ref _reportedS, time.MonotonicS());
            _problem = problem == _told ? _problem : $"{device}: {problem}";
            _told = problem;
        }
    }

    public bool TryRead(out T reading) => _readings.TryRead(out reading);

    public void Dispose() => Source?.Dispose();

    private double SinceS(ref double atS) => time.MonotonicS() - Volatile.Read(ref atS);
}
