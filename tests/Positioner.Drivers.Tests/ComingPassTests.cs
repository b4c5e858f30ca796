using Positioner.Drivers.Simulation;
using Positioner.Pointing.Geometry;
using Positioner.Pointing.Peaking.Ground;
using Positioner.Pointing.Targets;

namespace Positioner.Drivers.Tests;

public class ComingPassTests
{
    // A survey that heard the satellite itself would map it as a transmitter on the ground.
    [Theory]
    [InlineData(85, 400, 0)]
    [InlineData(85, 400, 150)]
    [InlineData(40, 850, 200)]
    [InlineData(12, 550, 0)]
    [InlineData(12, 550, 180)]
    public void A_satellite_is_never_said_to_stay_unheard_past_its_rise(double maxElDeg, double heightKm, double beginsAfterRiseS)
    {
        var site = new Site(48, 11, 0);
        var rise = Instant.Parse("2026-01-01");
        var satellite = new SatelliteTarget(new MadeUpPass(maxElDeg, 30, heightKm).Rising(site, rise));

        for (double toRiseS = 90; toRiseS > -beginsAfterRiseS; toRiseS -= 7)
        {
            double unheardS = ComingPass.UnheardS(toRiseS + beginsAfterRiseS, ElevationDeg(-toRiseS), ElevationDeg(beginsAfterRiseS));

            Assert.True(toRiseS > 0 ? unheardS > 0 && unheardS <= toRiseS + 1 : double.IsNaN(unheardS), $"{toRiseS}: {unheardS}");
        }

        double ElevationDeg(double afterRiseS) =>
            satellite.TryLook(rise.AddSeconds(afterRiseS), site, out var look) ? look.Direction.ElDeg : double.NaN;
    }
}
