using Positioner.Pointing.Peaking.Levels;

namespace Positioner.Pointing.Tests.Peaking;

public class ReceiverDelayTests
{
    private const double LevelIntervalS = 0.1;
    private const double WrongChiSquare = 100;
    private const int PromptChoice = 2;
    private const int LateChoice = 7;

    [Fact]
    public void Going_back_forgets_what_was_learnt_since_the_trusted_moment()
    {
        var delay = new ReceiverDelay();
        delay.Trust();
        Show(delay, LateChoice);
        int misledChoice = delay.Choice;

        delay.GoBack();
        delay.Weigh(new double[ReceiverDelay.Count], withoutPointing: 0, newShare: 1, LevelIntervalS);

        Assert.Equal((LateChoice, PromptChoice, false), (misledChoice, delay.Choice, delay.IsKnown));
    }

    [Fact]
    public void Going_back_keeps_what_was_learnt_before_it()
    {
        var delay = new ReceiverDelay();
        Show(delay, LateChoice);
        delay.Trust();

        delay.GoBack();
        delay.Weigh(new double[ReceiverDelay.Count], withoutPointing: 0, newShare: 1, LevelIntervalS);

        Assert.Equal(LateChoice, delay.Choice);
    }

    private static void Show(ReceiverDelay delay, int trueChoice)
    {
        double[] chiSquares = [.. Enumerable.Range(0, ReceiverDelay.Count).Select(choice => choice == trueChoice ? 0 : WrongChiSquare)];
        delay.Weigh(chiSquares, withoutPointing: WrongChiSquare, newShare: 1, LevelIntervalS);
    }
}
