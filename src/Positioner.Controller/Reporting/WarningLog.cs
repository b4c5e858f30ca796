using Positioner.Controller.Readiness;

namespace Positioner.Controller.Reporting;

/// <summary>Logs each trouble once, as it begins.</summary>
internal sealed class WarningLog(Action<string> log)
{
    private HashSet<string> _logged = [];

    public void Note(Assessment assessment)
    {
        // The element store logs its own, and the progress lines give the mount's faults.
        var troubled = assessment.Conditions.Where(condition => condition.Part is not (Part.Mount or Part.Elements));
        string[] texts = [.. troubled.Select(condition => condition.Cause).OfType<string>(), .. Diagnosis.Advice(assessment.Snapshot)];
        HashSet<string> present = [];
        foreach (string text in texts.Except(Diagnosis.MountFaults(assessment.Snapshot)))
        {
            // A figure that changes does not make it news.
            string gist = string.Concat(text.Where(char.IsLetter));
            if (present.Add(gist) && !_logged.Contains(gist))
            {
                log(text);
            }
        }

        _logged = present;
    }
}
