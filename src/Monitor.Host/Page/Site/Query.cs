using System.Globalization;
using Microsoft.AspNetCore.Http;
using Monitor.Detectors.Streaming;
using Monitor.Host.Journal;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Page.Site;

internal enum IncidentState
{
    Open,
    Ended,
    All,
}

/// <summary>A request's parameters. A bad one is a <see cref="BadHttpRequestException"/> that says what is allowed.</summary>
internal sealed class Query(IQueryCollection parameters)
{
    private const int MaxLimit = 10_000;

    private static readonly string[] TimeFormats = ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK"];

    private enum Format
    {
        Json,
        Csv,
    }

    public string? Monitor { get; } = Given(parameters, "monitor");

    public string? Series { get; } = Given(parameters, "series");

    public string Incident => this["incident"] ?? throw new BadHttpRequestException("Name an upset with 'incident'.");

    /// <summary>Included.</summary>
    public DateTime? From { get; } = ReadTime(parameters, "from");

    /// <summary>Not included.</summary>
    public DateTime? To { get; } = ReadTime(parameters, "to");

    public ChangeKind? Kind { get; } = ReadChoice<ChangeKind>(parameters, "kind");

    public bool IsCsv => ReadChoice<Format>(parameters, "format") == Format.Csv;

    /// <summary>The states of series have always been accepted here, and mean nothing.</summary>
    public IncidentState IncidentState =>
        Enum.GetValues<SeriesState>().Any(state => Spelling.Of(state) == this["state"]) ? IncidentState.Open : ReadChoice<IncidentState>(parameters, "state") ?? IncidentState.Open;

    /// <summary>A part of a series' or monitor's name, in any case.</summary>
    public string Search { get; } = parameters["q"].ToString().Trim();

    public SeriesState? State => field ??= ReadChoice<SeriesState>(parameters, "state");

    /// <summary>Selects only the muted series, or only the others.</summary>
    public bool? Muted { get; } = parameters["muted"].ToString() switch
    {
        "" => null,
        "true" => true,
        "false" => false,
        _ => throw new BadHttpRequestException("'muted' is true or false."),
    };

    public int Offset => Whole("offset", 0, int.MaxValue - MaxLimit) ?? 0;

    /// <summary>A CSV file has every row unless a limit is given.</summary>
    public int Limit => Whole("limit", 1, MaxLimit) ?? (IsCsv ? int.MaxValue : 100);

    /// <summary>How many of the latest values to plot.</summary>
    public int? Last => Whole("last", 2, int.MaxValue);

    /// <summary>Null for a parameter that is missing or empty, as a form sends it.</summary>
    public string? this[string name] => Given(parameters, name);

    public bool Covers(DateTime? time) => (From is null || time >= From) && (To is null || time < To);

    public bool Selects(string monitor, string series) =>
        (Monitor is null || Monitor == monitor) && (Series is null || Series == series)
        && (series.Contains(Search, StringComparison.OrdinalIgnoreCase) || monitor.Contains(Search, StringComparison.OrdinalIgnoreCase));

    public bool SelectsNameAndKind(AlertEvent alert) => (Kind is null || Kind == alert.Change.Kind) && Selects(alert.Monitor, alert.Series);

    public bool Selects(AlertEvent alert) => Covers(alert.Change.DetectedTime) && SelectsNameAndKind(alert);

    public bool Selects(RecordedAction taken) =>
        Covers(taken.Action.Time) && (Series is null ? Selects(taken.Action.Monitor, taken.Action.Series!) : Selects(taken.Action.Monitor, Series) && taken.Action.Names(Series));

    public bool Selects(SeriesSnapshot series) =>
        (State is null || State == series.Status.State) && (Muted is null || Muted == series.Status.IsMuted) && Selects(series.Monitor, series.Series);

    public SeriesDetail? Find(IFleet fleet) =>
        Monitor is not null && Series is not null ? fleet.Find(Monitor, Series) : throw new BadHttpRequestException("Name a series with 'monitor' and 'series'.");

    private static string? Given(IQueryCollection parameters, string name) => parameters[name].ToString() is { Length: > 0 } text ? text : null;

    private static T? ReadChoice<T>(IQueryCollection parameters, string name)
        where T : struct, Enum
    {
        if (Given(parameters, name) is not { } text)
        {
            return null;
        }

        return Enum.GetValues<T>().Cast<T?>().FirstOrDefault(choice => Spelling.Of(choice) == text)
            ?? throw new BadHttpRequestException($"'{name}' is one of {string.Join(", ", Enum.GetValues<T>().Select(Spelling.Of))}.");
    }

    private static DateTime? ReadTime(IQueryCollection parameters, string name)
    {
        if (Given(parameters, name) is not { } text)
        {
            return null;
        }

        // The plus of an offset arrives as a space unless it was escaped.
        const DateTimeStyles InUtc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        return DateTime.TryParseExact(text.Replace(' ', '+'), TimeFormats, CultureInfo.InvariantCulture, InUtc, out var time)
            ? time
            : throw new BadHttpRequestException($"'{name}' is a time such as 2026-03-01 or 2026-03-01T08:00:00Z.");
    }

    private int? Whole(string name, int min, int max) => (string?)parameters[name] switch
    {
        null => null,
        var text when int.TryParse(text, CultureInfo.InvariantCulture, out int value) && value >= min && value <= max => value,
        _ => throw new BadHttpRequestException($"'{name}' is a whole number from {min} to {max}."),
    };
}
