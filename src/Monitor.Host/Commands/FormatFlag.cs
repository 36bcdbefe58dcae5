using System.CommandLine;
using Monitor.Host.Configuration;
using Monitor.Sinks.Events;

namespace Monitor.Host.Commands;

/// <summary><c>--format</c>, which every command that prints results has.</summary>
internal sealed class FormatFlag : Option<string>
{
    public FormatFlag()
        : base("--format")
    {
        Description = "How results are printed: text (the default) or jsonl.";
        HelpName = "text|jsonl";
    }

    public OutputFormat Read(ParseResult parsed) => parsed.GetValue(this) is { } text ? new Setting(Name, text).Choice<OutputFormat>() : OutputFormat.Text;
}
