using Positioner.Pointing.Peaking.Belief;
using Positioner.Pointing.Peaking.Ground;
using Positioner.Pointing.Readings;

namespace Positioner.Pointing.Peaking.Levels;

/// <summary>Gathers a receiver's levels into bins, and says which of them are the wanted signal's.</summary>
internal sealed class LevelIntake(double beamwidthDeg, OffsetBelief belief, BeamHistory history, ReceiverDelay delay)
{
    private const double MostBinStretch = 1.1;

    // With the belief this unsure, a level that has fallen but is still this far above the floor is off the peak, and not blocked.
    private const double UnsureBeamwidths = 0.2;
    private const double StillHeardDb = 2;

    public LevelWindow Window { get; } = new();

    public Hearing Hearing { get; } = new();

    public QuietLevel Quiet { get; } = new(beamwidthDeg);

    public ReceiverCeiling Ceiling { get; } = new();

    /// <summary>What a transmitter on the ground did to the last bin.</summary>
    public Clutter Clutter { get; private set; }

    /// <summary>Where the beam was for the last bin, against its centre.</summary>
    public BeamOffset Beam => Window.CompletedBeam(delay.Choice) - belief.Jumps;

    /// <summary>The noise of a mean over this long, by the steps from one level to the next.</summary>
    public double NoiseDb(double overS, double levelIntervalS) =>
        Window.Texture.NoiseDb * Math.Sqrt(levelIntervalS / Math.Max(levelIntervalS, overS));

    public double BinNoiseDb(in Moment now) => NoiseDb(Window.BinS, now.Agility.LevelIntervalS);

    /// <summary>For a new target.</summary>
    public void Reset()
    {
        Hearing.Reset();
        Quiet.Reset();
        Ceiling.Reset();
    }

    /// <summary>Forgets the levels so far.</summary>
    public void Restart(double nowS)
    {
        Window.Clear();
        Hearing.Restart(nowS);
        Ceiling.Restart();
    }

    /// <param name="mayShorten">No sighting rests on the bins so far. The levels' rate may be known only after the first of them.</param>
    public void SizeBins(double wantedS, bool mayShorten, double levelIntervalS)
    {
        bool isTooLong = mayShorten && Window.BinS > MostBinStretch * wantedS;
        Window.BinS = Window.Count == 0 || isTooLong ? wantedS : Math.Max(Window.BinS, levelIntervalS);
    }

    /// <summary>True where the level completes a bin, and the beam was near its centre for that.</summary>
    /// <param name="mayLackLock">A signal that the receiver has not locked on is still worth peaking on.</param>
    public bool Add(in LevelReading level, in Moment now, bool mayLackLock)
    {
        // Further off, as in the keyhole, the level says little of the peak or of a blockage.
        if (!Window.Gather(Steadied(level, now), history, now) || Beam.LengthDeg > SampleChoice.ReachBeamwidths * beamwidthDeg)
        {
            return false;
        }

        if (Hearing.IsBlocked && MayBeOffPeak(now))
        {
            Hearing.Restart(now.NowS);
        }

        Hearing.Add(Window.Completed, Window.BinS, Quiet.LevelDb, mayLackLock);
        Clutter = JudgeClutter(now.Target);
        return true;
    }

    // A map takes a transmitter's slope out of the sum of two powers, which a saturated level is not.
    private Clutter JudgeClutter(in TargetGeometry target)
    {
        var clutter = Quiet.Clutter(Hearing.Threshold, target);
        return clutter == Clutter.Bends && Ceiling.IsReached ? Clutter.Hides : clutter;
    }

    // As a pass turns overhead, a mount that is out may have been corrected for the wrong cause.
    private bool MayBeOffPeak(in Moment now)
    {
        bool isUnsure = now.Target.IsMoving && belief.IsSurelyOff && belief.SigmaDeg > UnsureBeamwidths * beamwidthDeg;
        bool isSilent = Hearing.Threshold.IsKeyed || Window.Completed.LevelDb < Quiet.LevelDb + StillHeardDb;
        return isUnsure && !isSilent;
    }

    private LevelReading Steadied(in LevelReading level, in Moment now)
    {
        if (!Quiet.Mapped.IsKnown)
        {
            return level;
        }

        var centre = belief.Correction(now.Target);
        double averagedS = ReceiverDelay.AveragedS(delay.Choice, now.Agility.LevelAveragedS);
        var beam = history.Mean(level.AtS - delay.Seconds, averagedS) - belief.Jumps + centre;
        double steadiedDb = Quiet.Mapped.Steady(level.LevelDb, Quiet.Clamp.LevelDb, beam, centre, now);

        // A saturated level shows no more of the transmitter's slope than a clamped one.
        bool isSaturated = level.LevelDb > Ceiling.LevelDb - LevelTexture.SameLevelDb;
        return isSaturated ? level : level with { LevelDb = steadiedDb };
    }
}
