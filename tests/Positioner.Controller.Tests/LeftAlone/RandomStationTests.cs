namespace Positioner.Controller.Tests.LeftAlone;

public class RandomStationTests
{
    [Fact]
    public void Two_hundred_random_stations_stay_safe_and_recover_from_random_troubles()
    {
        var trials = ParallelEnumerable.Range(1, 200).Select(seed => new RecoveryTrial(seed).Run()).ToList();

        Assert.All(trials, trial => Assert.True(trial.HasPassed, trial.Account));

        // So that the reasons to stand cannot come to excuse everything.
        Assert.InRange(trials.Count(trial => trial.Ending == Ending.OnTarget), 90, 200);
    }
}
