using System.Globalization;

namespace Monitor.EndToEnd.Tests.Harness;

/// <summary>One reading of <c>/metrics</c>. Names are given without <c>sigmawatch_</c>, and labels as <c>reason=tombstone</c>.</summary>
internal sealed record Scrape(string Text)
{
    public double Sum(string name, params string[] labels) => Values(name, labels).Sum();

    public IReadOnlyList<double> Values(string name, params string[] labels) =>
    [
        .. Text.Split('\n')
            .Where(line => line.StartsWith($"sigmawatch_{name}{{", StringComparison.Ordinal) || line.StartsWith($"sigmawatch_{name} ", StringComparison.Ordinal))
            .Where(line => labels.All(label => line.Contains(label.Replace("=", "=\"", StringComparison.Ordinal) + '"', StringComparison.Ordinal)))
            .Select(line => double.Parse(line.AsSpan(line.LastIndexOf(' ')), CultureInfo.InvariantCulture)),
    ];
}
