using Positioner.Controller.Control;
using Positioner.Controller.Serving;
using Positioner.Controller.Supervision;
using Positioner.Pointing.Mounts;
using Positioner.Pointing.Tracking;

namespace Positioner.Controller.Tests.LeftAlone;

public class SupervisorTests
{
    private static readonly Snapshot Idle = new(new(0, default), new(0, 0, 0)) { IsHomed = true };

    [Fact]
    public void No_state_of_the_mount_makes_it_move_after_a_stop()
    {
        var situations =
            from mode in Enum.GetValues<Mode>()
            from faults in Enum.GetValues<Faults>()
            from homing in Enum.GetValues<SelfHoming>()
            from isHomed in (bool[])[true, false]
            select new Situation(
                new(new(OrderKind.Stopped)),
                Idle with
                {
                    Mode = mode,
                    Faults = faults,
                    IsHomed = isHomed,
                },
                null,
                true,
                homing
            );

        Assert.All(situations, situation => Assert.Equal(Step.Wait, Supervisor.Decide(situation)));
    }

    [Fact]
    public void Of_all_faults_it_clears_only_a_drive_that_fell_behind()
    {
        var cleared = Enumerable
            .Range(1, 127)
            .Select(bits => (Faults)bits)
            .Where(faults =>
                Supervisor.Decide(new(new(new(OrderKind.Park)), Idle with { Mode = Mode.Fault, Faults = faults })) != Step.Wait
            );

        Assert.Equal([Faults.NotFollowing], cleared);
    }

    [Fact]
    public void A_step_that_keeps_failing_is_tried_ever_less_often_but_never_given_up()
    {
        var backoff = new Backoff();

        int[] triedS = [.. Enumerable.Range(0, 130).Where(second => backoff.Allows(Step.Track, second))];

        Assert.Equal([0, 1, 2, 4, 8, 16, 32, 62, 92, 122], triedS);
    }

    [Fact]
    public async Task A_background_task_that_dies_or_ends_is_reported_and_started_again()
    {
        using var stopping = new CancellationTokenSource();
        List<string> reports = [];
        int starts = 0;

        await BackgroundTask.KeepRunning(Work, error => reports.Add(error.Message), stopping.Token);

        Assert.Equal(["died", "A background task ended early."], reports);

        Task Work(CancellationToken _) =>
            ++starts switch
            {
                1 => throw new InvalidOperationException("died"),
                2 => Task.CompletedTask,
                _ => stopping.CancelAsync(),
            };
    }
}
