using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Runtime.CompilerServices;

namespace Monitor.Host.Commands;

/// <summary>Adds examples to the end of a command's help.</summary>
internal static class Examples
{
    private static readonly ConditionalWeakTable<Command, string[]> ByCommand = [];

    /// <param name="command">The command.</param>
    /// <param name="lines">Whole command lines. The first also stands in the program's own help.</param>
    public static Command WithExamples(this Command command, params string[] lines)
    {
        ByCommand.AddOrUpdate(command, lines);
        return command;
    }

    public static void ShowInHelp(RootCommand root)
    {
        root.WithExamples([.. root.Subcommands.SelectMany(command => Of(command).Take(1))]);
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
    }

    private static string[] Of(Command command) => ByCommand.TryGetValue(command, out string[]? lines) ? lines : [];

    private sealed class HelpWithExamples(HelpAction plain) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            int status = plain.Invoke(parseResult);
            var output = parseResult.InvocationConfiguration.Output;
            output.WriteLine("Examples:");
            foreach (string line in Of(parseResult.CommandResult.Command))
            {
                output.WriteLine($"  {line}");
            }

            return status;
        }
    }
}
