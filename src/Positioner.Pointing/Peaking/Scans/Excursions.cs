namespace Positioner.Pointing.Peaking.Scans;

/// <summary>Flies a search's path in short excursions, and comes back to listen on the track between them.</summary>
internal sealed class Excursions(double beamwidthDeg, SearchPath path)
{
    // With the time to hear it, a signal that comes on as the beam leaves is caught within 10 s.
    private const double LongestAwayS = 8.5;

    // Most of a beacon's bursts outlast this, so they cannot come and go unheard.
    private const double BriefAwayS = 5;

    // Where the way out and back takes all of that, the search must still get on.
    private const double ShortestSweepS = 2.5;

    // A mount that travels for longer sweeps for longer too, or it would do little but travel.
    private const double BriskTravelS = 2;
    private const double SweepForTravel = 2;
    private const double ArrivedBeamwidths = 0.12;

    // A place may be out of the mount's reach.
    private const double PatienceFactor = 1.5;
    private Leg _leg;
    private double _legEndsAtS;
    private double _leftAtS;

    private enum Leg
    {
        Out,
        Sweep,
        Back,
        Listen,
    }

    public BeamOffset Scan => _leg is Leg.Out or Leg.Sweep ? path.Point : default;

    /// <summary>The target is most likely silent, and may come on as a beacon.</summary>
    public bool IsBrief { get; set; }

    public bool IsSweeping => _leg == Leg.Sweep;

    /// <summary>When the beam reached the track; infinite while it is away.</summary>
    public double ListeningSinceS { get; private set; }

    /// <summary>When it has come to rest there, which is a little later.</summary>
    public double SettledAtS { get; private set; }

    public void GoOut(in Moment now)
    {
        _leftAtS = now.NowS;
        Travel(Leg.Out, path.Point, now);
    }

    public void ComeBack(in Moment now) => Travel(Leg.Back, default, now);

    public void Step(in Moment now, bool mayStayOut)
    {
        if (_leg == Leg.Sweep)
        {
            Sweep(now, mayStayOut);
        }
        else if (_leg != Leg.Listen && HasArrived(now))
        {
            ListeningSinceS = _leg == Leg.Back ? now.NowS : double.PositiveInfinity;
            _leg = _leg == Leg.Back ? Leg.Listen : Leg.Sweep;
            double toTrackS = now.Agility.AnyWay.TravelS(now.Beam.LengthDeg);
            SettledAtS = ListeningSinceS + toTrackS;
            _legEndsAtS = now.NowS + Math.Max(ShortestSweepS, SweepForTravel * (toTrackS - BriskTravelS));
        }
    }

    private bool HasArrived(in Moment now) =>
        (now.Beam - Scan).LengthDeg < ArrivedBeamwidths * beamwidthDeg + now.Agility.DeadBandDeg || now.NowS > _legEndsAtS;

    private void Sweep(in Moment now, bool mayStayOut)
    {
        double backAtS = now.NowS + now.Agility.AnyWay.TravelS(now.Beam.LengthDeg) + now.Agility.LevelIntervalS;
        bool isDueBack = !mayStayOut && backAtS > _leftAtS + (IsBrief ? BriefAwayS : LongestAwayS) && now.NowS > _legEndsAtS;
        if (isDueBack || !path.Advance(now))
        {
            ComeBack(now);
        }
    }

    private void Travel(Leg leg, BeamOffset to, in Moment now)
    {
        _leg = leg;
        _legEndsAtS = now.NowS + PatienceFactor * now.Agility.AnyWay.TravelS((to - now.Beam).LengthDeg + beamwidthDeg);
        ListeningSinceS = double.PositiveInfinity;
    }
}
