using System.Globalization;
using System.Text.RegularExpressions;

namespace Monitor.Host.Monitors;

/// <summary>The settings that suit a series, and why. A setting that is null may stay as it is.</summary>
internal sealed partial record Advice(string Reason)
{
    /// <summary>Enough to hold a night among readings by the minute. Further values are not looked at.</summary>
    public const int MostValues = 4096;

    public string? Transform { get; init; }

    public string? Profile { get; init; }

    public string? Subgroup { get; init; }

    public double? Wrap { get; init; }

    public IReadOnlyList<double> MissingValues { get; init; } = [];

    /// <summary>Whether the series would page falsely, or be blind, without these settings. Other advice is only a refinement.</summary>
    public bool IsUrgent { get; init; } = true;

    /// <summary>Whether the values alone were taken for prices, as some slow measurements are too.</summary>
    public bool GuessesPrices { get; init; }

    /// <summary>By their keys in a configuration.</summary>
    public IEnumerable<(string Key, string Value)> Settings => new (string Key, string? Value)[]
    {
        ("transform", Transform), ("profile", Profile), ("subgroup", Subgroup), ("wrap", Wrap is { } period ? Spell(period) : null),
        ("missing_values", MissingValues.Count > 0 ? string.Join(',', MissingValues.Select(Spell)) : null),
    }.Where(setting => setting.Value is not null)!;

    public string Flags => string.Join(' ', Settings.Select(setting => $"--{setting.Key.Replace('_', '-')}{(setting.Value.StartsWith('-') ? '=' : ' ')}{setting.Value}"));

    /// <summary>Null where nothing in the values calls for a setting.</summary>
    /// <param name="values">Finite values in time order, before any transform.</param>
    /// <param name="name">The series' name.</param>
    /// <param name="arePrices">Whether something else, such as a file's header, says that they are prices.</param>
    public static Advice? For(ReadOnlySpan<double> values, string name = "", bool arePrices = false)
    {
        values = values[..Math.Min(values.Length, MostValues)];
        if (!arePrices && ValueSigns.PeriodOf(values) is { } period)
        {
            return new($"the values go round a circle of {Spell(period)}, as a heading does") { Wrap = period };
        }

        if (!arePrices && ValueSigns.RegisterOf(values) is { } size)
        {
            return new($"the values just below {Spell(size)} look like negative numbers in an unsigned register") { Wrap = size };
        }

        var (sentinels, rest) = Sentinels.In(values);
        var advice = ForClean(rest, name, arePrices, mayBePrices: sentinels.Count == 0);
        if (sentinels.Count == 0)
        {
            return advice;
        }

        string reason = $"{string.Join(" and ", sentinels.Select(Spell))} {(sentinels.Count > 1 ? "lie" : "lies")} apart from all other values, as a code for no reading does";
        return (advice is { IsUrgent: true } ? advice with { Reason = $"{advice.Reason}; {reason}" } : new(reason)) with { MissingValues = sentinels };
    }

    /// <summary>The advice for values in subgroups, which keeps what other advice says of codes for no reading.</summary>
    public static Advice ForSubgroups(string subgroup, string reason, Advice? other) =>
        new(reason) { Transform = "none", Profile = "quality", Subgroup = subgroup, MissingValues = other?.MissingValues ?? [] };

    public override string ToString() => $"{Flags} ({Reason})";

    private static Advice? ForClean(double[] values, string name, bool arePrices, bool mayBePrices)
    {
        bool isPositive = Array.TrueForAll(values, value => value > 0), wanders = ValueSigns.Wanders(values);
        return arePrices && isPositive ? new("these are prices") { Transform = "log-return", Profile = "returns" }
            : arePrices ? new("these are prices, but not all are positive") { Transform = "diff", Profile = "returns" }
            : ValueSigns.Counts(values) ? new("the values only rise or start again, as a counter's do") { Transform = "rate" }
            : wanders && isPositive && mayBePrices && !ValueSigns.OftenRests(values) && !NamedAsMeasurement().IsMatch(name)
                ? new("the values wander as prices do; if they are measurements, no flags are needed") { Transform = "log-return", Profile = "returns", GuessesPrices = true }
            : wanders && !isPositive ? new("the values wander without a level of their own") { Transform = "diff", Profile = "process", IsUrgent = false }
            : NamedAsReturns().IsMatch(name) && Array.Exists(values, value => value < 0) ? new("these are returns already") { Transform = "none", Profile = "returns", IsUrgent = false }
            : null;
    }

    private static string Spell(double number) => number.ToString(CultureInfo.InvariantCulture);

    [GeneratedRegex(@"return|rendite|(\b|_)(log)?ret(\b|_)|change ?%|pct_change", RegexOptions.IgnoreCase)]
    private static partial Regex NamedAsReturns();

    [GeneratedRegex(
        @"(?<![a-z])(?:ph|co2|rpm|rms|temp)(?![a-z])|temperatur|thermo|pressure|humid|flow|level|speed|volt|current|accel|vibrat|turbid|conductiv|sensor|\u00b0",
        RegexOptions.IgnoreCase)]
    private static partial Regex NamedAsMeasurement();
}
