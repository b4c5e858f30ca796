using Positioner.Pointing.Peaking.Belief;
using Positioner.Pointing.Peaking.Levels;

namespace Positioner.Pointing.Peaking.Ground;

/// <summary>
/// Takes a mapped transmitter's slope out of a pass's levels. Each becomes what it would be if that were heard as on the
/// programmed track, wherever the beam is. So it is only a higher noise floor, and pulls no more.
/// </summary>
internal sealed class MappedClutter(double beamwidthDeg)
{
    // Its slope is known to this share of itself, by the receiver's response. Toward the null, one lobe is unlike another.
    private const double SlopeErrorShare = 0.08;
    private const double RimErrorBeamwidths = 0.5;
    private const double RimErrorDb = 8;
    private const int RimPower = 6;

    // Its side lobes are not mapped. Their mean power is about this, and falls as a power of the distance.
    private const double SideLobeShare = 0.01;
    private const double FirstSideLobeBeamwidths = 1.7;
    private const int SideLobeDecay = 3;

    // What is left of its pull must be under this for a level to tell of the satellite.
    private const double MostPullBeamwidths = 0.7;

    // That pull is the same from one sighting to the next, so it does not average out as noise does.
    private const double PullDoubt = 0.5;

    // With less than this share of the power, it hardly bends the lobe's shape, and with the second not even its slope.
    private const double BendingShare = 0.15;
    private const double NegligibleShare = 0.01;

    // One noisy level must not be taken to nothing.
    private const double LeastLeftShare = 0.25;

    // A level this far under the map's shows that the map is wrong.
    private const double ContradictedDb = 2.5;
    private const double LevelMemoryS = 3;
    private const double LeastLevelsInMemory = 6;

    // How loud the satellite was is forgotten this slowly, so that it lasts through a beacon's pause.
    private const double ForgettingDbS = 0.1;

    private GroundTransmitter _transmitter;
    private double _recentDb;
    private double _aboveFloorDb;

    public bool IsKnown { get; private set; }

    /// <summary>What a steadied level would be without the satellite.</summary>
    public double FloorDb { get; private set; }

    public Clutter Clutter { get; private set; }

    /// <summary>How far it may still pull the peak, by the map's own error.</summary>
    public double PullDeg { get; private set; }

    /// <summary>What such a pull adds to a sighting's noise.</summary>
    public static Symmetric2 PullNoise(double pullDeg) => Symmetric2.Round(PullDoubt * pullDeg * pullDeg);

    public void Take(GroundTransmitter? transmitter)
    {
        IsKnown = transmitter is not null;
        _transmitter = transmitter ?? default;
        _recentDb = double.NaN;
        _aboveFloorDb = 0;
        FloorDb = double.NaN;
        PullDeg = 0;
    }

    /// <param name="clampDb">The lowest level that the receiver gives.</param>
    /// <param name="beam">Where the level was heard, against the programmed track.</param>
    /// <param name="centre">What the beam is dithered about, likewise.</param>
    public double Steady(double levelDb, double clampDb, BeamOffset beam, BeamOffset centre, in Moment now)
    {
        var at = now.Target.Frame.OffsetOf(_transmitter.Direction);
        double onTrack = _transmitter.Power(at);
        double steadiedDb = Exchange(levelDb, _transmitter.Power(beam - at), onTrack);
        FloorDb = Math.Max(clampDb, Decibels.Of(_transmitter.FloorPower + onTrack));

        double newShare = Math.Min(1 / LeastLevelsInMemory, now.Agility.LevelIntervalS / LevelMemoryS);
        _recentDb = double.Lerp(double.IsNaN(_recentDb) ? FloorDb : _recentDb, steadiedDb, newShare);
        _aboveFloorDb = Math.Max(_aboveFloorDb - ForgettingDbS * now.Agility.LevelIntervalS, _recentDb - FloorDb);
        Judge(centre - at);
        CheckMap(at);

        // A clamped level shows nothing of the transmitter's slope, so to take that out would put one in.
        return levelDb > clampDb + LevelTexture.SameLevelDb ? steadiedDb : FloorDb;
    }

    // The level with one power of the transmitter in place of another.
    private double Exchange(double levelDb, double heardPower, double wantedPower)
    {
        double power = Decibels.ToPower(levelDb);
        if (Math.Max(heardPower, wantedPower) < NegligibleShare * power)
        {
            return levelDb;
        }

        // Noise in decibels makes the mean of one over the power too great by this.
        double bias = Math.Exp(Math.Pow(_transmitter.NoiseDb * Decibels.LogPerDb, 2) / 2);
        return levelDb + Decibels.Of(Math.Max(LeastLeftShare, 1 + (wantedPower - heardPower) / (bias * power)));
    }

    private void Judge(BeamOffset fromIt)
    {
        double apart = fromIt.LengthDeg / beamwidthDeg;
        double sideLobes = _transmitter.PeakPower * SideLobeShare * Math.Pow(Math.Min(1, FirstSideLobeBeamwidths / apart), SideLobeDecay);
        double own = Math.Max(_transmitter.Power(fromIt), sideLobes);
        double heard = Decibels.ToPower(FloorDb + _aboveFloorDb);
        double satellite = heard - Decibels.ToPower(FloorDb);

        double onLobe = Math.Min(1, apart);
        double slopeError = SlopeErrorShare * onLobe + RimErrorBeamwidths * Math.Pow(onLobe, RimPower);
        double falsePull = own * double.Hypot(_transmitter.SigmaDeg / beamwidthDeg, slopeError);
        PullDeg = falsePull > satellite ? beamwidthDeg : beamwidthDeg * falsePull / (satellite + double.Epsilon);
        Clutter =
            own < BendingShare * heard ? Clutter.None
            : PullDeg > MostPullBeamwidths * beamwidthDeg ? Clutter.Hides
            : Clutter.Bends;
    }

    private void CheckMap(BeamOffset at)
    {
        double shortfallDb = FloorDb - _recentDb - ContradictedDb;
        if (shortfallDb > 0 && _transmitter.Power(at) < _transmitter.FloorPower)
        {
            // Its own side lobes raised the survey's floor.
            _transmitter = _transmitter with { FloorPower = Decibels.ToPower(_recentDb) };
        }
        else if (shortfallDb > RimErrorDb * Math.Pow(at.LengthDeg / beamwidthDeg, RimPower))
        {
            // It has stopped, or the receiver was retuned.
            Take(null);
        }
    }
}
