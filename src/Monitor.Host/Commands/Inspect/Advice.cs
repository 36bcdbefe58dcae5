using System.Text.RegularExpressions;
using Monitor.Host.Commands.Input;
using Monitor.Sinks.Events;

namespace Monitor.Host.Commands.Inspect;

/// <summary>The transform and profile that suit a series, and why.</summary>
internal sealed partial record Advice(string Transform, string Profile, string Reason)
{
    public static Advice For(SeriesSummary series, CommandInput input) =>
        input.File.HoldsPrices || series.Signs.LooksLikePrices ? series.Signs.IsPositive
            ? new("log-return", "returns", input.File.HoldsPrices ? "these are prices" : "the values wander as prices do; if they are measurements, no flags are needed")
            : new("diff", "returns", "these are prices, but not all are positive")
        : series.Signs.Wanders ? new("diff", "process", "the values wander without a level of their own")
        : NamedAsReturns().IsMatch(series.Name) && series.Min < 0 ? new("none", "returns", "these are returns already")
        : new(Spelling.Of(input.Monitor.Detection.Transform), Spelling.Of(input.Monitor.Detection.Profile), "nothing in the values speaks against the present settings");

    public override string ToString() => $"--transform {Transform} --profile {Profile} ({Reason})";

    [GeneratedRegex(@"return|rendite|(\b|_)(log)?ret(\b|_)|change ?%|pct_change", RegexOptions.IgnoreCase)]
    private static partial Regex NamedAsReturns();
}
