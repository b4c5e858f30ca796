using Positioner.Drivers.Links;
using Positioner.Drivers.Orientation;
using Positioner.Pointing.Readings;

namespace Positioner.Drivers.Navigation;

/// <summary>One NMEA 0183 talker, which may give position, attitude or both.</summary>
public sealed class NmeaReceiver : IDisposable
{
    private const int MaxLineLength = 1024;
    private const double SilentS = 5;
    private readonly SensorFeed<PositionFix> _position;
    private readonly SensorFeed<AttitudeReading> _attitude;
    private readonly NmeaPositions _positions = new();
    private readonly NmeaAttitudes _attitudes;
    private readonly NavigationAid _aid;
    private readonly string _name;

    internal NmeaReceiver(string name, NavigationAid aid, TimeProvider time)
    {
        (_name, _aid, _attitudes) = (name, aid, new(aid));
        _position = new(
            time,
            SilentS,
            $"{name} sends no GGA, RMC, GNS or GLL with a good checksum. Check the baud rate and the talker's settings."
        );
        _attitude = new(
            time,
            SilentS,
            $"{name} sends no valid heading (HDT, THS, HDG, HDM, PASHR or PSXN). Check the baud rate and the talker's settings."
        );
    }

    public ISensor<PositionFix> Position => _position;

    public ISensor<AttitudeReading> Attitude => _attitude;

    public static NmeaReceiver Start(LinkAddress address, NavigationAid aid, TimeProvider time)
    {
        var receiver = new NmeaReceiver($"NMEA on {address}", aid, time);
        receiver._position.Source = new Reconnector(receiver._name, Session, receiver.Report);
        return receiver;

        void Session(CancellationToken stop)
        {
            using var lines = new LineLink(address.Open(stop), MaxLineLength, time, stop);
            receiver.Report(null);
            while (true)
            {
                receiver.Accept(lines.ReadLine(SilentS), lines.ArrivedS);
            }
        }
    }

    public void Dispose()
    {
        _position.Dispose();
        _attitude.Dispose();
    }

    internal void Accept(ReadOnlySpan<char> line, double nowS)
    {
        if (!NmeaSentence.TryParse(line, out var sentence))
        {
            return;
        }

        var fix = _positions.Accept(sentence, nowS);
        if (fix is not null)
        {
            _aid.Update(fix.Value);
        }

        _position.Deliver(_name, fix, _positions.Problem);
        _attitude.Deliver(_name, _attitudes.Accept(sentence, nowS), _attitudes.Problem);
    }

    private void Report(string? problem)
    {
        _position.Report(problem);
        _attitude.Report(problem);
    }
}
