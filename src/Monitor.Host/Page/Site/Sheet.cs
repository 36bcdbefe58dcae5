using Microsoft.AspNetCore.Http;
using Monitor.Host.Page.Markup;
using Monitor.Sinks.Prometheus;

namespace Monitor.Host.Page.Site;

/// <summary>A page's own content.</summary>
internal sealed record Sheet(string Title, Html Body, int Status = StatusCodes.Status200OK)
{
    // A busy feed is some thousands behind at any moment.
    private const int NotableLag = 100_000;

    /// <summary>The whole page, headed by whatever makes it misleading: no incident is no comfort while nothing is read.</summary>
    public IResult ToPage(DaemonStatus daemon)
    {
        var troubles = Troubles(daemon).Select(trouble => Html.Of($"""<p class="trouble">{trouble}</p>"""));
        var page = Document.Live(Title, Html.Of($"""<p id="late-answer" role="status" hidden></p><div id="troubles" data-live>{troubles}</div>{Body}{ActionParts.Dialog}"""));
        return Results.Text(page.ToString(), "text/html; charset=utf-8", statusCode: Status);
    }

    private static IEnumerable<string> Troubles(DaemonStatus daemon)
    {
        if (!daemon.IsConnected)
        {
            yield return "Kafka cannot be reached, so nothing new is analysed.";
        }

        if (daemon.Partitions.Sum(partition => partition.Lag) is { } lag and >= NotableLag)
        {
            yield return $"Catching up: {Parts.Count(lag, "record")} have yet to be analysed.";
        }

        foreach (var (monitor, since) in daemon.Feeds.Where(feed => feed.SilentSince is not null))
        {
            yield return $"Monitor {monitor} has received no value since {Parts.Place(since, 0)}.";
        }

        foreach (string sink in daemon.FailingSinks)
        {
            yield return $"The {sink} sink is failing, so events are not reaching it. The log gives the cause.";
        }
    }
}
