using System.Text.Json.Nodes;
using Monitor.Host.Commands;

namespace Monitor.Host.Tests;

/// <summary>One call of <c>sigmawatch</c>, within this process.</summary>
internal sealed record CommandRun(int Status, string Output, string Error)
{
    public JsonNode Json => Assert.Single(JsonLines);

    public List<JsonNode> JsonLines => [.. Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)!)];

    public static async Task<CommandRun> Run(params string[] arguments)
    {
        using StringWriter output = new() { NewLine = "\n" }, error = new() { NewLine = "\n" };
        int status = await CommandLine.RunAsync(arguments, output, error);
        return new CommandRun(status, output.ToString(), error.ToString());
    }
}
