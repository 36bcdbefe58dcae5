using System.Globalization;
using Microsoft.AspNetCore.Http;
using Monitor.Detectors.Streaming;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Page.Site;

/// <summary>A request's parameters. A bad one is a <see cref="BadHttpRequestException"/> that says what is allowed.</summary>
internal sealed class Query(IQueryCollection parameters)
{
    private const int MaxLimit = 10_000;

    public string? Monitor { get; } = parameters["monitor"];

    public string? Series { get; } = parameters["series"];

    /// <summary>A part of a series' or monitor's name, in any case.</summary>
    public string Search { get; } = parameters["q"].ToString().Trim();

    public SeriesState? State { get; } = ReadState(parameters["state"]);

    /// <summary>Selects only the muted series, or only the others.</summary>
    public bool? Muted { get; } = parameters["muted"].ToString() switch
    {
        "" => null,
        "true" => true,
        "false" => false,
        _ => throw new BadHttpRequestException("'muted' is true or false."),
    };

    public int Offset => Whole("offset", 0, int.MaxValue - MaxLimit) ?? 0;

    public int Limit => Whole("limit", 1, MaxLimit) ?? 100;

    /// <summary>How many of the latest values to plot.</summary>
    public int? Last => Whole("last", 2, int.MaxValue);

    public bool Selects(string monitor, string series) =>
        (Monitor is null || Monitor == monitor) && (Series is null || Series == series)
        && (series.Contains(Search, StringComparison.OrdinalIgnoreCase) || monitor.Contains(Search, StringComparison.OrdinalIgnoreCase));

    public bool Selects(AlertEvent alert) => Selects(alert.Monitor, alert.Series);

    public bool Selects(SeriesSnapshot series) =>
        (State is null || State == series.Status.State) && (Muted is null || Muted == series.Status.IsMuted) && Selects(series.Monitor, series.Series);

    public SeriesDetail? Find(IFleet fleet) =>
        Monitor is not null && Series is not null ? fleet.Find(Monitor, Series) : throw new BadHttpRequestException("Name a series with 'monitor' and 'series'.");

    private static SeriesState? ReadState(string? text) => string.IsNullOrEmpty(text)
        ? null
        : Enum.GetValues<SeriesState>().Cast<SeriesState?>().FirstOrDefault(state => Spelling.Of(state) == text)
            ?? throw new BadHttpRequestException($"'state' is one of {string.Join(", ", Enum.GetValues<SeriesState>().Select(Spelling.Of))}.");

    private int? Whole(string name, int min, int max) => (string?)parameters[name] switch
    {
        null => null,
        var text when int.TryParse(text, CultureInfo.InvariantCulture, out int value) && value >= min && value <= max => value,
        _ => throw new BadHttpRequestException($"'{name}' is a whole number from {min} to {max}."),
    };
}
