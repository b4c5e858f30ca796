using System.CommandLine;
using Positioner.Controller.Hosting;

namespace Positioner.Controller.Cli.Patterns;

internal static class PatternCommands
{
    public static void AddTo(RootCommand root, Terminal terminal)
    {
        var pattern = FitCommand.Create(terminal);
        pattern.Add(ForecastCommands.Predict(terminal));
        pattern.Add(ForecastCommands.Gaps(terminal));
        pattern.Add(CompareCommand.Create(terminal));
        root.Add(pattern);
        root.Add(CollectCommand.Create(terminal));
    }
}
