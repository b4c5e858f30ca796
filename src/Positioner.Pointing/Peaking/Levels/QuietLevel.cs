using Positioner.Pointing.Peaking.Ground;

namespace Positioner.Pointing.Peaking.Levels;

/// <summary>How much of a level is the wanted signal.</summary>
/// <param name="StandsOut">It is enough to tell of the pointing.</param>
/// <param name="FloorMisleads">The quiet level has proved to be more than noise.</param>
internal readonly record struct SignalShare(double Value, bool StandsOut, bool FloorMisleads)
{
    // A receiver's noise lies some way under its clamp. So a rise above that holds as much signal as this many times the rise above noise.
    private const double ClampedRise = 3.5;

    /// <summary>For a mean level this far above the floor.</summary>
    public static double Above(double aboveDb, bool isClamp) => 1 - Decibels.ToPower(-aboveDb * (isClamp ? ClampedRise : 1));
}

/// <summary>
/// The level away from the target: on the way to it, and before it rises. It hints for free at whether the target is heard.
/// It is never proof, since a receiver may be retuned at the rise.
/// </summary>
internal sealed class QuietLevel(double beamwidthDeg)
{
    /// <summary>With less of the signal in a level, the floor is not known well enough to tell how flat that makes the lobe.</summary>
    public const double LeastSignalShare = 0.1;

    private const double StandingOutSigmas = 2;
    private const int GroupSize = 6;
    private const double ContradictedDb = 2.5;

    // It falls quickly and rises slowly, so that side lobes met on the way count little.
    private const double FallShare = 0.4;
    private const double RiseShare = 0.04;
    private readonly double[] _groupDb = new double[GroupSize];
    private double _awayDb = double.NaN;
    private int _count;
    private bool _allAtRise;

    /// <summary>With a mapped transmitter's share in it. NaN where the beam has not been away for long enough.</summary>
    public double LevelDb => Mapped.IsKnown ? Mapped.FloorDb : _awayDb;

    public ReceiverClamp Clamp { get; } = new();

    public MappedClutter Mapped { get; } = new(beamwidthDeg);

    public UnmappedClutter Unmapped { get; } = new(beamwidthDeg);

    /// <summary>Whether a mean level is above the floor by more than its noise would often put it.</summary>
    public static bool StandsOut(double aboveDb, double noiseDb) => aboveDb > StandingOutSigmas * noiseDb;

    public void Reset()
    {
        Unmapped.Reset();
        Clamp.Reset();
        _count = 0;
        _awayDb = double.NaN;
        Mapped.Take(null);
    }

    /// <param name="levels">Those of the last moments.</param>
    public Clutter Clutter(in SilenceThreshold levels, in TargetGeometry target) =>
        Mapped.IsKnown ? Mapped.Clutter : Unmapped.Judge(levels, target);

    /// <summary>What a level would be without the wanted signal, by all that is known; NaN where nothing is.</summary>
    public double FloorDb(Hearing hearing)
    {
        bool pausesTellMore = !Mapped.IsKnown && (hearing.Threshold.IsKeyed || double.IsNaN(LevelDb));
        return pausesTellMore && !double.IsNaN(hearing.PauseDb) ? hearing.PauseDb : LevelDb;
    }

    /// <summary>How much of a mean level on the target is signal, if this is the noise. It is all, where this is not known.</summary>
    /// <param name="responds">The level follows the pointing.</param>
    /// <param name="isLocked">By the receiver's own word.</param>
    public SignalShare Share(double levelDb, double noiseDb, bool responds, bool isLocked)
    {
        // So what was heard away from the target was more than noise.
        _awayDb = levelDb < _awayDb - ContradictedDb ? double.NaN : _awayDb;
        if (double.IsNaN(LevelDb))
        {
            return new(1, StandsOut: true, FloorMisleads: false);
        }

        // A level that responds or is locked on is not noise, so this was not either.
        double share = SignalShare.Above(levelDb - LevelDb, Clamp.IsAt(LevelDb));
        if (share < LeastSignalShare && (responds || isLocked) && !Mapped.IsKnown)
        {
            return new(1, StandsOut: true, FloorMisleads: true);
        }

        bool isHeard = isLocked || StandsOut(levelDb - LevelDb, noiseDb);
        return new(share, share >= LeastSignalShare && isHeard, FloorMisleads: false);
    }

    /// <param name="isAtRise">The beam waits where the target will rise.</param>
    public void Add(double levelDb, bool isAtRise)
    {
        _allAtRise = isAtRise && (_count == 0 || _allAtRise);
        _groupDb[_count++] = levelDb;
        if (_count == GroupSize)
        {
            _count = 0;
            _groupDb.AsSpan().Sort();
            double medianDb = Robust.Median(_groupDb);
            Unmapped.Add(medianDb, _allAtRise);
            _awayDb = double.IsNaN(_awayDb) ? medianDb : double.Lerp(_awayDb, medianDb, medianDb < _awayDb ? FallShare : RiseShare);
        }
    }
}
