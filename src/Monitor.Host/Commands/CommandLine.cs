using System.CommandLine;
using Monitor.Host.Configuration;

namespace Monitor.Host.Commands;

/// <summary>The commands, and the exit status that each outcome gives.</summary>
internal static class CommandLine
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadUsage = 2;

    /// <summary>Commands write through <c>InvocationConfiguration.Output</c> and <c>.Error</c>, so that tests can call this in process.</summary>
    public static async Task<int> RunAsync(string[] args, TextWriter output, TextWriter error)
    {
        var root = new RootCommand("Watches series on Kafka and tells on-call staff when their variance or kurtosis has changed.")
        {
            RunCommand.Create(),
            DemoCommand.Create(),
            Replay.ReplayCommand.Create(),
            Learn.LearnCommand.Create(),
            Test.TestCommand.Create(),
            Inspect.InspectCommand.Create(),
            CtlCommand.Create(),
            BackupCommand.Create(),
            CheckConfigCommand.Create(),
            BrokerCommand.Create(),
        };
        Examples.ShowInHelp(root);

        var parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        try
        {
            if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
            {
                string command = parsed.CommandResult.Command == root ? "" : parsed.CommandResult.Command.Name + " ";
                throw new UsageException($"{string.Join(' ', parsed.Errors.Select(fault => fault.Message))} See 'sigmawatch {command}--help'.");
            }

            // Signals keep their usual meaning; the commands that must drain handle them themselves.
            return await parsed.InvokeAsync(new InvocationConfiguration
            {
                Output = output,
                Error = error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            });
        }
        catch (Exception fault) when (fault is UsageException or IOException or UnauthorizedAccessException)
        {
            await error.WriteLineAsync($"sigmawatch: {fault.Message}");
            return fault is UsageException ? BadUsage : Failed;
        }
    }
}
