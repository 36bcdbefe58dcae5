using Microsoft.AspNetCore.Http;
using Monitor.Host.Page.Markup;
using Monitor.Host.Peers;

namespace Monitor.Host.Page.Site;

/// <summary>A page's own content.</summary>
internal sealed record Sheet(string Title, Html Body, int Status = StatusCodes.Status200OK)
{
    // A busy feed is some thousands behind at any moment.
    private const int NotableLag = 100_000;

    /// <summary>Whether it misleads while the record lacks events.</summary>
    public bool ShowsRecord { get; init; }

    /// <summary>The whole page, headed by whatever makes it misleading: no incident is no comfort while nothing is read.</summary>
    public IResult ToPage(SiteView view)
    {
        var troubles = Troubles(view.Fleet).Concat(ShowsRecord && view.RecordGap is { } gap ? [gap] : []).Select(trouble => Html.Of($"""<p class="trouble">{trouble}</p>"""));
        var page = Document.Live(Title, Html.Of($"""<p id="late-answer" role="status" hidden></p><div id="troubles" data-live>{troubles}</div>{Body}{ActionParts.Dialog}"""));
        return Results.Text(page.ToString(), "text/html; charset=utf-8", statusCode: Status);
    }

    private static IEnumerable<string> Troubles(FleetView fleet)
    {
        if (!fleet.Own.IsConnected)
        {
            yield return "Kafka cannot be reached, so nothing new is analysed.";
        }

        foreach (string gap in fleet.Gaps)
        {
            yield return gap;
        }

        foreach (var (peer, report) in fleet.Peers.Where(peer => peer.Value.Obstacle is not null && peer.Value.Partitions.Count > 0))
        {
            yield return $"The instance at {peer} is not ready: {report.Obstacle}.";
        }

        if (fleet.Reports.Sum(report => report.Lag) is >= NotableLag and var lag)
        {
            yield return $"Catching up: {Parts.Count(lag, "record")} have yet to be analysed.";
        }

        foreach (var (monitor, since) in fleet.Reports.SelectMany(report => report.Feeds).Where(feed => feed.SilentSince is not null).DistinctBy(feed => feed.Monitor))
        {
            yield return $"Monitor {monitor} has received no value since {Parts.Place(since, 0)}.";
        }

        foreach (string sink in fleet.Reports.SelectMany(report => report.FailingSinks).Distinct())
        {
            yield return $"The {sink} sink is failing, so events are not reaching it. The log gives the cause.";
        }
    }
}
