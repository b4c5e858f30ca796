namespace Positioner.Pointing.Peaking.Scans;

/// <summary>
/// Finds the least dither that the drive really makes. A rotator ignores small moves, often by more than it is known to.
/// Where only a dither larger than the wanted one gets through, that is flown for a share of the time, at the same mean loss.
/// </summary>
internal sealed class DriveWatch(double beamwidthDeg)
{
    // From one side to the other is twice the amplitude, which must clear the dead band with some to spare.
    private const double AmplitudeForDeadBand = 0.75;
    private const double MostBeamwidths = 0.4;
    private const double Growth = 1.5;

    // A drive that follows makes most of the variance asked of it.
    private const double LeastFollowedShare = 0.12;
    private const double JudgedPeriods = 3;

    private double _learntDeg;
    private double _leastDeg;
    private Variance _asked;
    private Variance _made;
    private double _judgedS;
    private double _restS;

    // A burst lasts until it has been judged.
    private bool _isInBurst;

    /// <summary>No dither that would stay inside the beam moves this drive.</summary>
    public bool IsTooCoarse => _leastDeg > MostBeamwidths * beamwidthDeg;

    /// <summary>The drive's dead band, by what it admits to or has shown.</summary>
    public double DeadBandDeg => _leastDeg / AmplitudeForDeadBand;

    public void Reset()
    {
        _learntDeg = 0;
        _restS = 0;
        BeginJudging();
    }

    /// <summary>The amplitude to fly now, for one that is wanted.</summary>
    public double Step(double wantedDeg, double periodS, in Moment now)
    {
        _leastDeg = Math.Max(_learntDeg, AmplitudeForDeadBand * now.Agility.DeadBandDeg);
        if (wantedDeg >= _leastDeg)
        {
            return wantedDeg;
        }

        if (wantedDeg == 0 || IsTooCoarse)
        {
            return 0;
        }

        // The rest after a burst is counted in time at the wanted loss, so a growing doubt shortens it.
        double elapsedS = now.NextS - now.NowS;
        _restS -= elapsedS * Math.Pow(wantedDeg / _leastDeg, 2);
        if (_restS <= 0)
        {
            BeginJudging();
            _isInBurst = true;
            _restS = JudgedPeriods * periodS;
        }

        return _isInBurst ? _leastDeg : 0;
    }

    /// <summary>Compares where the beam is with where the dither asked it to be.</summary>
    public void Observe(Dither dither, BeamOffset asked, in Moment now)
    {
        if (dither.AmplitudeDeg == 0)
        {
            return;
        }

        _asked.Add(asked);
        _made.Add(now.Beam);
        _judgedS += now.NextS - now.NowS;
        if (_judgedS > JudgedPeriods * dither.PeriodS)
        {
            // Both axes together, since one alone may rest against the end of its range.
            if (_made.Deg2 < LeastFollowedShare * _asked.Deg2)
            {
                // A dither that was not made has cost nothing, so it needs no rest.
                _learntDeg = Growth * dither.AmplitudeDeg;
                _restS = 0;
            }

            BeginJudging();
        }
    }

    private void BeginJudging()
    {
        _asked = default;
        _made = default;
        _judgedS = 0;
        _isInBurst = false;
    }

    private struct Variance
    {
        private BeamOffset _sum;
        private double _squares;
        private int _count;

        public readonly double Deg2 => (_squares - _sum.Dot(_sum) / _count) / _count;

        public void Add(BeamOffset offset)
        {
            _sum += offset;
            _squares += offset.Dot(offset);
            _count++;
        }
    }
}
