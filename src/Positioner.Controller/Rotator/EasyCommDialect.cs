namespace Positioner.Controller.Rotator;

/// <summary>EasyComm II: words parted by spaces. A line's queries are answered on one line, and unknown words are passed over.</summary>
internal sealed class EasyCommDialect(RotatorDesk desk) : Dialect(desk)
{
    private const double SpeedShare = 0.5;

    protected override int Take(ReadOnlySpan<char> text, Lull lull)
    {
        // A space ends a command too, but the rest of its line is worth waiting for.
        if (!IsLineEnd(text[^1]) && (lull == Lull.None || text[^1] != ' '))
        {
            return 0;
        }

        (double? AzDeg, double? ElDeg) wanted = default;
        List<string> answers = [];
        foreach (string word in text.ToString().ToUpperInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
        {
            if (Query(word) is { } answer)
            {
                answers.Add(answer);
            }
            else if (word is ['A', 'Z', ..] or ['E', 'L', ..])
            {
                wanted = word[0] == 'A' ? (Number(word.AsSpan(2)), wanted.ElDeg) : (wanted.AzDeg, Number(word.AsSpan(2)));
            }
            else if (Order(word) is { } outcome)
            {
                wanted = default;
                AnswerNothing(outcome);
            }
        }

        if (wanted != default)
        {
            AnswerNothing(Desk.Point(wanted.AzDeg, wanted.ElDeg));
        }

        if (answers.Count > 0)
        {
            Answer(string.Join(' ', answers) + "\n");
        }

        return text.Length;
    }

    private string? Query(string word) =>
        word switch
        {
            "AZ" => $"AZ{Desk.Position(1).AzDeg:F1}",
            "EL" => $"EL{Desk.Position(1).ElDeg:F1}",
            "VE" => "VEPositioner",
            _ => null,
        };

    private Task<Outcome>? Order(string word) =>
        word switch
        {
            "SA" or "SE" or "RESET" => Desk.Stop(),
            "PARK" => Desk.Park(),
            "ML" => Desk.Run(-SpeedShare, null),
            "MR" => Desk.Run(SpeedShare, null),
            "MU" => Desk.Run(null, SpeedShare),
            "MD" => Desk.Run(null, -SpeedShare),
            _ => null,
        };
}
