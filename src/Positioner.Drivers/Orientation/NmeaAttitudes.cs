using Positioner.Drivers.Navigation;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Platform.Compass;
using Positioner.Pointing.Readings;

namespace Positioner.Drivers.Orientation;

/// <summary>Gives one attitude for each heading of the best kind that a talker sends, with the pitch and roll that go with it.</summary>
internal sealed class NmeaAttitudes(NavigationAid aid)
{
    private const double RecentS = 2.5,
        FastestTurnDegS = 45,
        CompassNoiseDeg = 10;
    private readonly HeadingCoaster _compass = new();
    private readonly FreezeWatch _stamp = new(limitS: 1.5);
    private Kind _kind;
    private double _headingDeg,
        _headingS = double.NegativeInfinity,
        _intervalS,
        _magneticDeg = double.NaN;
    private (double Deg, double AtS)? _pitch,
        _roll;
    private bool _tiltFollowsHeading,
        _awaitsTilt,
        _seapathInvalid;

    // From worst to best.
    private enum Kind
    {
        Hdm,
        Hdg,
        Hdt,
        Ths,
        Psxn,
        Pashr,
    }

    /// <summary>Why the last heading gave no attitude.</summary>
    public string? Problem { get; private set; }

    public AttitudeReading? Accept(in NmeaSentence s, double nowS)
    {
        switch (s.Type)
        {
            case "PASHR" when s[3] is "T":
                return _stamp.IsFrozen(s.TimeOfDayS(1) ?? double.NaN, nowS)
                    ? Refuse("It repeats one old attitude. Restart the sensor.")
                    : Whole(Kind.Pashr, s.Number(2, 0, 360), s.Number(5, -90, 90), s.Number(4, -180, 180), nowS);
            case "PSXN" when s[1] is "20":
                _seapathInvalid = s[4] is "2" || s[5] is "2";
                return null;
            case "PSXN" when s[1] is "23":
                return _seapathInvalid
                    ? Refuse("The sensor marks its attitude invalid. Let it settle.")
                    : Whole(Kind.Psxn, s.Number(4, 0, 360), s.Number(3, -90, 90), s.Number(2, -180, 180), nowS);
            case "THS" when s[2] is "A" or "E":
                return Heading(Kind.Ths, s.Number(1, 0, 360), nowS);
            case "HDT":
                return Heading(Kind.Hdt, s.Number(1, 0, 360), nowS);
            case "HDG":
                // A compass that does not know the variation often sends 0.
                double variationDeg = s.Signed(4, 180, 'E', 'W') is { } stated and not 0 ? stated : aid.EarthField(nowS).DeclinationDeg;
                return Heading(Kind.Hdg, s.Number(1, 0, 360) + (s.Signed(2, 180, 'E', 'W') ?? 0) + variationDeg, nowS);
            case "HDM":
                return Heading(Kind.Hdm, s.Number(1, 0, 360) + aid.EarthField(nowS).DeclinationDeg, nowS);
            case "XDR" when _kind < Kind.Psxn:
                return Transducers(s, nowS);
            default:
                return null;
        }
    }

    private AttitudeReading? Whole(Kind kind, double? headingDeg, double? pitchDeg, double? rollDeg, double nowS)
    {
        if (headingDeg is null || pitchDeg is null || rollDeg is null || IsOutranked(kind, nowS))
        {
            return null;
        }

        (_pitch, _roll, _tiltFollowsHeading) = ((pitchDeg.Value, nowS), (rollDeg.Value, nowS), false);
        return Heading(kind, headingDeg, nowS);
    }

    private bool IsOutranked(Kind kind, double nowS) => kind < _kind && nowS - _headingS <= RecentS;

    private AttitudeReading? Heading(Kind kind, double? headingDeg, double nowS)
    {
        if (headingDeg is not { } heading || IsOutranked(kind, nowS))
        {
            return null;
        }

        (_kind, _intervalS, _headingS) = (kind, Math.Min(nowS - _headingS, RecentS), nowS);
        _headingDeg = kind <= Kind.Hdg ? Checked(heading, nowS) : heading;

        // Where the talker sends the tilt just after the heading, the two are paired.
        (_awaitsTilt, _tiltFollowsHeading) = (_tiltFollowsHeading, false);
        return _awaitsTilt ? null : Reading();
    }

    // With no gyro, the compass's own small changes stand for the turn, and a leap does not.
    private double Checked(double compassDeg, double nowS)
    {
        double changeDeg = Angle.Wrap180(compassDeg - _magneticDeg);
        _magneticDeg = compassDeg;
        bool isTurn = Math.Abs(changeDeg) <= CompassNoiseDeg + FastestTurnDegS * _intervalS;
        return _compass.Update(nowS, compassDeg, isTurn ? changeDeg : 0, fieldIsNormal: true, aid.Track(nowS)) ?? compassDeg;
    }

    private AttitudeReading? Transducers(in NmeaSentence s, double nowS)
    {
        for (int i = 1, count = s.FieldCount; i + 3 < count; i += 4)
        {
            if (s[i] is "A" && s[i + 2] is "D" && s.Number(i + 1, -90, 90) is { } deg)
            {
                var name = s[i + 3];
                _pitch = Is(name, "PTCH") || Is(name, "PITCH") ? (deg, nowS) : _pitch;
                _roll = Is(name, "ROLL") || Is(name, "HEEL") ? (deg, nowS) : _roll;
            }
        }

        if ((_pitch ?? _roll) is null || _pitch?.AtS < _headingS || _roll?.AtS < _headingS)
        {
            return null;
        }

        bool completes = _awaitsTilt;
        (_awaitsTilt, _tiltFollowsHeading) = (false, _tiltFollowsHeading || nowS - _headingS < _intervalS / 2);
        return completes ? Reading() : null;

        static bool Is(ReadOnlySpan<char> name, string known) => name.Equals(known, StringComparison.OrdinalIgnoreCase);
    }

    private AttitudeReading? Reading()
    {
        if (_headingS - _pitch?.AtS > RecentS || _headingS - _roll?.AtS > RecentS)
        {
            return Refuse("Pitch and roll have stopped, though heading goes on. Check the motion sensor.");
        }

        Problem = null;
        return new(
            _headingS,
            new Attitude(_headingDeg, _pitch?.Deg ?? 0, _roll?.Deg ?? 0).ToRotation(),
            _kind <= Kind.Hdg && _compass.IsDisturbed
        );
    }

    private AttitudeReading? Refuse(string problem)
    {
        Problem = problem;
        return null;
    }
}
