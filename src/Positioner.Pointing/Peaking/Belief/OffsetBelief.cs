namespace Positioner.Pointing.Peaking.Belief;

/// <summary>
/// The probability over the peak's offset from the programmed track, as a sum of Gaussians: a few rival
/// <see cref="Explanation"/>s, each weighed by how well it has foreseen the measurements. At first the likeliest says that the
/// track is right. With each measurement new rivals are tried: that something has just slipped, or that another transmitter has
/// come or gone. So the beam moves only as far as the evidence carries it.
/// </summary>
internal sealed class OffsetBelief
{
    /// <summary>Halfway between accounts further apart than this, the beam would be on neither.</summary>
    public const double SameLobeBeamwidths = 0.8;

    /// <summary>One slope cannot be believed further out than this.</summary>
    public const double LongestStepBeamwidths = 0.42;

    private const int MostAsProgrammed = 3;
    private const int MostOff = 13;
    private const int MostWithIntruder = 3;
    private const int MostNewRivals = 9;

    // A receiver that averages, a wrong delay or a weak signal flattens every slope alike, so more of them do not average it out.
    private const double DullResponse = 0.5;
    private const double DullShare = 0.15;

    // The levels tell as much wherever the beam is centred, so to wait for them costs little. The track counts this many times over.
    private const double TrackPreference = 2;

    // Of the mounts that are not aligned, this share has the source well inside the beam.
    private const double InsideTheBeamShare = 0.75;

    // Most often one cause outweighs the rest: the beam's lean, or the base. Alike at the rise, they are opposite at the set.
    // So each has an account of its own, and a few sightings past the top choose between them.
    private const double OneCauseShare = 0.8;
    private const double LeaningShare = 0.4;
    private const double SurelyOffProbability = 0.15;

    // Noise alone moves the belief's mean by up to this.
    private const double NoiseMoveBeamwidths = 0.04;

    // A search places a source to about this, and may well have found another than the target.
    private const double FindBeamwidths = 0.3;
    private const double FindIsIntruder = 0.3;
    private const double IntruderAtTheStart = 0.05;
    private const double NoiseSigmas = 3;

    // When another transmitter leaves the beam, this often it was that which made the mount seem out.
    private const double MisledShare = 0.3;

    private readonly double _beamwidthDeg;
    private readonly double _maxCorrectionDeg;
    private readonly bool _platformMoves;
    private readonly double[] _mean = new double[Causes.OfTarget];

    // The first _count are in use, the likeliest first.
    private readonly Explanation[] _rivals;
    private int _count;
    private double _sinceMeasuredS;
    private double _sigmaDeg;
    private bool _waitsForSignal;

    public OffsetBelief(PeakingSettings settings, bool platformMoves)
    {
        _beamwidthDeg = settings.BeamwidthDeg;
        _maxCorrectionDeg = settings.MaxCorrectionDeg;
        _platformMoves = platformMoves;
        Priors = new(settings.BeamwidthDeg, platformMoves);
        int capacity = MostAsProgrammed + MostOff + MostWithIntruder + MostNewRivals;
        _rivals = [.. Enumerable.Range(0, capacity).Select(_ => new Explanation(settings.BeamwidthDeg, platformMoves))];
    }

    public Priors Priors { get; }

    /// <summary>The sum of the correction's jumps. Added to an offset from the corrected target, it gives one that they do not disturb.</summary>
    public BeamOffset Jumps { get; private set; }

    /// <summary>The correction's length, when the belief last changed or aged.</summary>
    public double CorrectionDeg { get; private set; }

    /// <summary>The RMS length of the correction's error.</summary>
    public double SigmaDeg => AnchoredSigmaDeg ?? _sigmaDeg;

    /// <summary>Given while an <see cref="AttitudeAnchor"/> takes the measurements instead.</summary>
    public double? AnchoredSigmaDeg { get; set; }

    public double AsProgrammedProbability { get; private set; }

    /// <summary>The mount was most likely not aligned.</summary>
    public bool IsSurelyOff => AsProgrammedProbability < SurelyOffProbability;

    public double IntruderProbability { get; private set; }

    /// <summary>How far the source has been seen to travel with the target.</summary>
    public double TravelledDeg => _rivals[0].TravelledDeg;

    public double TimeErrorS => _mean[Causes.Time];

    public double HeadingBiasDeg => _platformMoves ? _mean[Causes.Heading] : 0;

    public void ForgetHeadingBias() => _mean[Causes.Heading] = 0;

    /// <summary>Forgets the target. A vehicle's heading bias belongs to its compass, so its value stays.</summary>
    public void Reset()
    {
        double headingDeg = HeadingBiasDeg;
        double offProbability = 1 - Priors.AsProgrammedProbability;
        _count = 0;
        Add(Priors.AsProgrammedProbability).Begin(Priors.AsProgrammed, headingDeg, isAsProgrammed: true);
        double inside = offProbability * InsideTheBeamShare;
        double byOneCause = _platformMoves ? 0 : OneCauseShare * inside;
        Add(offProbability - inside).Begin(Priors.SetUpByEye, headingDeg, isAsProgrammed: false);
        AddOff(inside - byOneCause, Priors.InsideTheBeam, headingDeg);
        if (byOneCause > 0)
        {
            AddOff(byOneCause * LeaningShare, Priors.LeaningBeam, headingDeg);
            AddOff(byOneCause * (1 - LeaningShare), Priors.TurnedBase, headingDeg);
        }

        _rivals[0].TargetCauses.CopyTo(_mean);
        _sinceMeasuredS = IntruderAtTheStart / Priors.LowIntrusionsPerS;
        _sigmaDeg = _beamwidthDeg;
        AsProgrammedProbability = Priors.AsProgrammedProbability;
        IntruderProbability = 0;
    }

    public BeamOffset Correction(in TargetGeometry target)
    {
        Span<BeamOffset> effects = stackalloc BeamOffset[Causes.Count];
        Causes.Effects(target, effects);
        return Causes.Sum(effects, _mean).AtMost(_maxCorrectionDeg);
    }

    /// <summary>Until a signal is known, a fixed station makes no correction so small that noise could have caused it.</summary>
    public void KnowSignal(bool isKnown, in TargetGeometry target)
    {
        bool waitsForSignal = !isKnown && !_platformMoves;
        if (waitsForSignal != _waitsForSignal)
        {
            _waitsForSignal = waitsForSignal;
            Jump(target);
        }
    }

    public void Age(double elapsedS, in TargetGeometry target)
    {
        _sinceMeasuredS += elapsedS;
        foreach (var rival in InUse)
        {
            rival.Age(elapsedS, target.RatePerS);
        }

        Summarise(target);
    }

    /// <summary>Takes a measured offset of the peak from the corrected direction.</summary>
    /// <param name="then">The target when it was measured.</param>
    /// <param name="longestStepDeg">A measurement that is sure of more than this is believed only so far.</param>
    /// <param name="centre">Where the offset is from, against the track, if the correction has changed since.</param>
    public void Measure(
        in TargetGeometry then,
        in TargetGeometry now,
        BeamOffset error,
        Symmetric2 noise,
        double longestStepDeg,
        BeamOffset? centre = null
    )
    {
        if (!noise.IsUsableFor(error))
        {
            return;
        }

        AddRivals(now);
        var from = centre ?? Correction(then);

        // Noise is not cut short, or it would look smaller than it is.
        Weigh(then, from + error.AtMost(longestStepDeg + NoiseSigmas * Math.Sqrt(noise.Trace)), noise, from);
        Jump(now);
    }

    /// <summary>Allows, with this probability, that nothing measured since an earlier belief was the target's signal.</summary>
    public void Doubt(double probability, OffsetBelief earlier, in TargetGeometry target)
    {
        foreach (var rival in InUse)
        {
            rival.Probability *= 1 - probability;
        }

        foreach (var rival in earlier.InUse[..Math.Min(earlier._count, MostNewRivals)])
        {
            Fork(rival, probability * rival.Probability);
        }

        Prune();
        Jump(target);
    }

    /// <summary>Takes a source that a search has found, this far from the corrected direction, for the target.</summary>
    public void Adopt(in TargetGeometry target, BeamOffset found)
    {
        Span<BeamOffset> effects = stackalloc BeamOffset[Causes.Count];
        Causes.Effects(target, effects);
        var peak = (Correction(target) + found).AtMost(_maxCorrectionDeg);
        var noise = Symmetric2.Round(Math.Pow(FindBeamwidths * _beamwidthDeg, 2));

        _count = 1;
        var adopted = _rivals[0];
        adopted.Probability = 1;
        adopted.SetIntruder(false);
        adopted.Loosen(FarOff(found.LengthDeg, target));
        adopted.Place(effects, peak, noise);
        if (target.IsMoving)
        {
            Fork(adopted, FindIsIntruder).SetIntruder(true);
        }

        Prune();
        Jump(target);
    }

    /// <summary>Allows that the peak has moved by an offset of this covariance.</summary>
    public void Wander(Symmetric2 spread)
    {
        foreach (var rival in InUse)
        {
            rival.Wander(spread);
        }
    }

    /// <summary>Gives up the correction, with its covariance, and begins again from none.</summary>
    public (BeamOffset Correction, Symmetric2 Spread) HandOver(in TargetGeometry target)
    {
        var handed = (Correction: Correction(target), Symmetric2.Round(_sigmaDeg * _sigmaDeg));
        ForgetHeadingBias();
        Reset();

        return handed;
    }

    /// <summary>Takes over what another believes.</summary>
    public void CopyFrom(OffsetBelief other, in TargetGeometry target)
    {
        _count = other._count;
        _sinceMeasuredS = other._sinceMeasuredS;
        for (int i = 0; i < _count; i++)
        {
            _rivals[i].CopyFrom(other._rivals[i]);
        }

        Jump(target);
    }

    private Span<Explanation> InUse => _rivals.AsSpan(0, _count);

    // A large error is most often the heading or, along the track, the elements. It is least often the beam itself.
    private CauseSpread FarOff(double distanceDeg, in TargetGeometry target)
    {
        double timeS = target.IsMoving ? 0.5 * distanceDeg / target.RatePerS.LengthDeg : 0;
        return new(0.3 * distanceDeg + 0.3 * _beamwidthDeg, 0.4 * distanceDeg, distanceDeg, timeS);
    }

    private Explanation Add(double probability)
    {
        _rivals[_count].Probability = probability;
        return _rivals[_count++];
    }

    private void AddOff(double probability, CauseSpread spread, double headingDeg)
    {
        var account = Add(probability);
        account.Begin(spread, headingDeg, isAsProgrammed: false);
        SplitByResponse(account);
    }

    private Explanation Fork(Explanation parent, double probability)
    {
        _rivals[_count].CopyFrom(parent);
        return Add(probability);
    }

    private void Slip(Explanation parent, double probability)
    {
        var slipped = Fork(parent, probability);
        slipped.SetIntruder(false);
        slipped.Loosen(Priors.InsideTheBeam);

        // On the peak there is no slope, so nothing was learnt of the response there.
        if (parent.IsAsProgrammed)
        {
            SplitByResponse(slipped);
        }
    }

    private void SplitByResponse(Explanation account)
    {
        Fork(account, DullShare * account.Probability).Response = DullResponse;
        account.Probability *= 1 - DullShare;
    }

    private void AddRivals(in TargetGeometry target)
    {
        var likeliest = _rivals[0];
        Slip(likeliest, Priors.ChangesPerS * _sinceMeasuredS);
        if (target.IsMoving)
        {
            Fork(likeliest, Priors.IntrusionsPerS(target) * _sinceMeasuredS).SetIntruder(true);
        }

        if (likeliest.HasIntruder)
        {
            // While it pulled, it may have hidden that the mount is out.
            double departure = Priors.DeparturesPerS(target) * _sinceMeasuredS;
            Fork(likeliest, Priors.AsProgrammedProbability * departure).SetIntruder(false);
            Slip(likeliest, (1 - Priors.AsProgrammedProbability) * departure);
            if (!likeliest.IsAsProgrammed && !_platformMoves)
            {
                Add(MisledShare * departure).Begin(Priors.InsideTheBeam, headingDeg: 0, isAsProgrammed: false);
            }
        }

        _sinceMeasuredS = 0;
    }

    private void Weigh(in TargetGeometry target, BeamOffset peak, Symmetric2 noise, BeamOffset from)
    {
        Span<BeamOffset> effects = stackalloc BeamOffset[Causes.Count];
        Causes.Effects(target, effects);
        foreach (var rival in InUse)
        {
            rival.Probability *= rival.Update(effects, peak, noise, from);
        }

        Prune();
    }

    // Each kind keeps its likeliest few, so that none crowds another out.
    private void Prune()
    {
        InUse.Sort(static (a, b) => b.Probability.CompareTo(a.Probability));
        int kept = 0;
        Span<int> room = [MostWithIntruder, MostAsProgrammed, MostOff];
        double total = 0;
        for (int i = 0; i < _count; i++)
        {
            var rival = _rivals[i];
            int kind =
                rival.HasIntruder ? 0
                : rival.IsAsProgrammed ? 1
                : 2;
            if (room[kind]-- > 0)
            {
                (_rivals[kept], _rivals[i]) = (rival, _rivals[kept]);
                kept++;

                total += rival.Probability;
            }
        }

        _count = kept;
        foreach (var rival in InUse)
        {
            rival.Probability /= total;
        }
    }

    private void Jump(in TargetGeometry target)
    {
        var before = Correction(target);
        Summarise(target);
        Jumps += Correction(target) - before;
    }

    private void Summarise(in TargetGeometry target)
    {
        Span<BeamOffset> effects = stackalloc BeamOffset[Causes.Count];
        Causes.Effects(target, effects);
        AverageLikeliestLobe(effects);
        var mean = Causes.Sum(effects, _mean);
        if (_waitsForSignal && mean.LengthDeg < NoiseMoveBeamwidths * _beamwidthDeg)
        {
            Array.Clear(_mean);
            mean = default;
        }

        CorrectionDeg = mean.LengthDeg;
        double varianceDeg2 = 0;
        AsProgrammedProbability = 0;
        IntruderProbability = 0;
        foreach (var rival in InUse)
        {
            var apart = Causes.Sum(effects, rival.TargetCauses) - mean;
            varianceDeg2 += rival.Probability * (rival.Spread(effects).Trace + apart.Dot(apart));
            AsProgrammedProbability += rival.IsAsProgrammed ? rival.Probability : 0;
            IntruderProbability += rival.HasIntruder ? rival.Probability : 0;
        }

        _sigmaDeg = Math.Sqrt(Math.Max(0, varianceDeg2));
    }

    // The loss grows as the square of the error, so within one lobe the mean is the best aim.
    private void AverageLikeliestLobe(ReadOnlySpan<BeamOffset> effects)
    {
        var likeliest = Causes.Sum(effects, _rivals[0].TargetCauses);
        double total = 0;
        foreach (var rival in InUse)
        {
            bool isInLobe = (Causes.Sum(effects, rival.TargetCauses) - likeliest).LengthDeg < SameLobeBeamwidths * _beamwidthDeg;
            double weight = rival.IsAsProgrammed ? TrackPreference * rival.Probability : rival.Probability;
            total += isInLobe ? weight : 0;
            for (int i = 0; isInLobe && i < _mean.Length; i++)
            {
                _mean[i] += (rival.TargetCauses[i] - _mean[i]) * (weight / total);
            }
        }
    }
}
