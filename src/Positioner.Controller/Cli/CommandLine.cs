using System.CommandLine;
using Positioner.Controller.Cli.Arrays;
using Positioner.Controller.Cli.Operation;
using Positioner.Controller.Cli.Orbits;
using Positioner.Controller.Cli.Patterns;
using Positioner.Controller.Cli.Plans;
using Positioner.Controller.Hosting;
using Positioner.Pointing;

namespace Positioner.Controller.Cli;

/// <summary>Joins the commands, and turns every failure into a message and an exit status.</summary>
internal static class CommandLine
{
    public const int Failure = 1;
    public const int BadInput = 2;

    public static async Task<int> RunAsync(string[] args, Terminal terminal, CancellationToken cancellation)
    {
        var root = new RootCommand("Points an antenna at satellites. With no command, runs a simulated station.");
        OperationCommands.AddTo(root, terminal);
        OrbitCommands.AddTo(root, terminal);
        PlanCommands.AddTo(root, terminal);
        PatternCommands.AddTo(root, terminal);
        ArrayCommands.AddTo(root, terminal);

        var parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            string help = parsed.CommandResult.Command == root ? "--help" : $"{parsed.CommandResult.Command.Name} --help";
            return Fail(terminal, BadInput, $"{string.Join(' ', parsed.Errors.Select(e => e.Message))} See '{help}'.");
        }

        try
        {
            // Commands that must end in order handle the signals themselves.
            var invocation = new InvocationConfiguration
            {
                Output = terminal.Out,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            };
            return await parsed.InvokeAsync(invocation, cancellation);
        }
        catch (BadInputException error)
        {
            return Fail(terminal, BadInput, error.Message);
        }
        catch (Exception error)
        {
            return Fail(
                terminal,
                Failure,
                error is IOException or UnauthorizedAccessException ? error.Message : $"{error.GetType().Name}: {error.Message}"
            );
        }
        finally
        {
            await terminal.Out.FlushAsync(CancellationToken.None);
        }
    }

    private static int Fail(Terminal terminal, int status, string message)
    {
        terminal.Error.WriteLine($"error: {message}");
        return status;
    }
}
