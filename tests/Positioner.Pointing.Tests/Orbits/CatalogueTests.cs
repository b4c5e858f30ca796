using Positioner.Pointing.Orbits;
using Positioner.Pointing.Targets;
using static Positioner.TestSupport.MadeUpOrbits;

namespace Positioner.Pointing.Tests.Orbits;

public class CatalogueTests
{
    private static readonly Catalogue Known = Catalogue.Empty.With([
        Low,
        Low with
        {
            Number = 5,
            Name = "LOW DEB",
        },
        Low with
        {
            Number = 100_001,
            Name = "BIRD 1",
        },
        Low with
        {
            Number = 7,
            Name = "BIRD 19",
        },
    ]);

    [Fact]
    public void The_newest_epoch_wins_in_either_order_and_keeps_a_known_name()
    {
        var fresh = Low with { Epoch = Epoch.AddSeconds(60), Name = "" };

        Assert.Equal([fresh with { Name = Low.Name }], Catalogue.Empty.With([fresh]).With([Low]).All);
        Assert.Equal([fresh with { Name = Low.Name }], Catalogue.Empty.With([Low, fresh]).All);
    }

    [Theory]
    [InlineData("00005", 5)]
    [InlineData("A0001", 100_001)]
    [InlineData("low", 90_001)]
    [InlineData("test-1", 90_001)]
    [InlineData(" bird-1 ", 100_001)]
    public void An_object_is_found_by_number_or_name(string text, int number) => Assert.Equal(number, Known.Find(text).Number);

    [Theory]
    [InlineData("bird", "names 2 objects")]
    [InlineData("19", "no elements for '19'")]
    [InlineData("brid 19", "nearest name is BIRD 19")]
    public void A_doubtful_name_is_refused(string text, string message) =>
        Assert.Contains(message, Assert.Throws<BadInputException>(() => Known.Find(text)).Message);

    [Fact]
    public void A_search_lists_partial_matches() => Assert.Equal([7, 100_001], Known.Search("ird", 5).Select(set => set.Number));

    [Fact]
    public void An_old_geostationary_set_offers_its_slot()
    {
        Assert.Null(ElementAge.Warning(Geo, Epoch.AddSeconds(10 * 86_400)));
        Assert.Contains("10 days old", ElementAge.Warning(Low, Epoch.AddSeconds(10 * 86_400)));
        Assert.Contains("--geo 20.7", ElementAge.Warning(Geo, Epoch.AddSeconds(200 * 86_400)));

        Assert.True(new SatelliteTarget(Geo).TryLook(Epoch, Site, out var real) & new GeoTarget(20.7).TryLook(Epoch, Site, out var ideal));
        Assert.InRange(real.Direction.AngleToDeg(ideal.Direction), 0, 0.15);
    }
}
