using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Monitor.Detectors.Streaming;
using Monitor.Host.Journal;
using Monitor.Host.Page.Site;
using Monitor.Host.Peers;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Daemon;

/// <summary>What other instances ask for. The answers are about this instance alone and never wait for the page, so two that ask each other cannot block.</summary>
internal static class PeerRoutes
{
    public static void Map(IEndpointRouteBuilder routes, Wiring wiring, AlarmArchive alarms)
    {
        Add(FleetView.ReportPath, _ => wiring.Report());
        Add(FleetView.SeriesPath, _ => wiring.Owned.Series());
        Add(FleetView.IncidentsPath, _ => wiring.Owned.OpenIncidents());
        Add(FleetView.ToldIncidentsPath, _ => wiring.Owned.OpenIncidentsAsTold());
        Add(FleetView.DetailPath, query => WithAlarm(wiring.Owned.Find(query["monitor"].ToString(), query["series"].ToString()), alarms));

        void Add<T>(string path, Func<IQueryCollection, T> answer) => routes.MapGet(path, async (HttpContext context) =>
        {
            (context.Response.Headers.CacheControl, context.Response.Headers.XContentTypeOptions) = ("no-store", "nosniff");
            if (wiring.Options.Http.Token is { } token && !Credentials.Match(context.Request.Headers.Authorization, token))
            {
                await Api.Error(StatusCodes.Status401Unauthorized, "Give the token as a bearer token, or as the password with any user name.").ExecuteAsync(context);
                return;
            }

            await context.Response.WriteAsJsonAsync(answer(context.Request.Query), InternalJson.Layout, context.RequestAborted);
        });
    }

    private static SeriesDetail? WithAlarm(SeriesDetail? detail, AlarmArchive alarms) => detail is null ? null : detail with
    {
        AtLatestAlarm = detail.Events.Where(alert => alert.Change.Status != EventStatus.Notice).MaxBy(alert => alert.Change.OpenedIndex) is { } latest
            ? alarms.Around(latest)
            : null,
    };
}
