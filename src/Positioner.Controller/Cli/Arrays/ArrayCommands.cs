using System.CommandLine;
using Positioner.Controller.Hosting;

namespace Positioner.Controller.Cli.Arrays;

internal static class ArrayCommands
{
    public static void AddTo(RootCommand root, Terminal terminal)
    {
        root.Add(FieldCommand.Create(terminal));
        root.Add(
            new Command("array", "Beams, directions and frequency plans for several antennas or feeds.")
            {
                WeightsCommand.Create(terminal),
                DoaCommand.Create(terminal),
                MonopulseCommand.Create(terminal),
                ReuseCommand.Create(terminal),
                CombineCommand.Create(terminal),
            }
        );
    }
}
