using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;
using Monitor.Host.Configuration;
using Monitor.Host.Consuming;
using Monitor.Host.Monitors;
using Monitor.Host.Page.Site;
using Monitor.Host.Partitions;
using Monitor.Sinks.Events;

namespace Monitor.Host.Daemon;

/// <summary>The one route that changes anything.</summary>
internal static class ActionRoute
{
    public const string Path = "api/v1/actions";

    private const int MostBytes = 16 * 1024;

    public static void Map(IEndpointRouteBuilder routes, Wiring wiring) => routes.MapPost(Path, async (HttpContext context) =>
    {
        (context.Response.Headers.CacheControl, context.Response.Headers.XContentTypeOptions) = ("no-store", "nosniff");
        await (await AnswerAsync(context, wiring)).ExecuteAsync(context);
    });

    private static async Task<IResult> AnswerAsync(HttpContext context, Wiring wiring)
    {
        var options = wiring.Options;
        if (WriteGuard.Refusal(context.Request, options.Http) is var (status, cause))
        {
            context.Response.Headers.WWWAuthenticate = status == StatusCodes.Status401Unauthorized ? Credentials.Challenge : null;
            return Api.Error(status, cause);
        }

        OperatorAction action;
        Setting? upsetId;
        try
        {
            var request = await ReadBodyAsync(context);
            upsetId = request["upset"];
            if (upsetId is not null)
            {
                request.Set("series", request.Has("series") ? throw upsetId.Error("give either a series or an upset.") : upsetId);
            }

            action = OperatorAction.Read(request, wiring.Time.GetUtcNow().UtcDateTime);
        }
        catch (UsageException fault)
        {
            return Api.Error(StatusCodes.Status400BadRequest, fault.Message);
        }

        if (options.RouteOf(action.Monitor) is not { } route)
        {
            return Api.Error(StatusCodes.Status404NotFound, $"There is no such monitor. {Nearest.Hint(action.Monitor, [.. options.Routes.Select(known => known.Monitor.Name)])}");
        }

        var upset = upsetId is null ? null : wiring.Journal.Record.FindUpset(upsetId.Text());
        if (upsetId is not null && (upset?.Latest.Monitor != action.Monitor || !upset.IsOpen))
        {
            return Api.Error(StatusCodes.Status404NotFound, $"Monitor {action.Monitor} has no such open upset.");
        }

        return await TakeAsync(upset is null ? [action] : UpsetActions.For(action, upset), route, wiring) switch
        {
            (var reached, { } problem) => Results.Json(
                new { error = $"The action is confirmed for only {reached} series. {problem}", reached }, statusCode: StatusCodes.Status503ServiceUnavailable),
            (0, _) => Api.Error(StatusCodes.Status404NotFound, $"Monitor {action.Monitor} has no series like '{Spelling.Printable(action.Series!)}'."),
            var (reached, _) => Results.Json(new { action = Spelling.Of(action.Kind), reached, until = action.Until is { } end ? Spelling.Time(end) : null }),
        };
    }

    // It goes on when the caller has hung up, or an action that was stored would be missing from the record.
    private static async Task<ActionOutcome> TakeAsync(IEnumerable<OperatorAction> actions, MonitorRoute route, Wiring wiring)
    {
        int total = 0;
        foreach (var action in actions)
        {
            var (reached, problem) = await wiring.Actions.DispatchAsync(action, route, wiring.Options.OwnTopics.Select(topic => topic.Name).ToHashSet(), CancellationToken.None);
            total += reached;
            if (reached > 0)
            {
                await wiring.Journal.NoteAsync(action, reached);
            }

            if (problem is not null)
            {
                return new ActionOutcome(total, problem);
            }
        }

        return new ActionOutcome(total);
    }

    private static async Task<Section> ReadBodyAsync(HttpContext context)
    {
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = MostBytes;
        var request = new Section("the request");
        try
        {
            using var body = await JsonDocument.ParseAsync(context.Request.Body, cancellationToken: context.RequestAborted);
            foreach (var field in body.RootElement.EnumerateObject().Where(field => field.Value.ValueKind != JsonValueKind.Null))
            {
                string place = Spelling.Printable(field.Name);
                request.Set(field.Name, field.Value.ValueKind is JsonValueKind.Array or JsonValueKind.Object
                    ? throw new UsageException($"{place}: expected a single value.")
                    : new Setting(place, field.Value.ValueKind == JsonValueKind.String ? field.Value.GetString()! : field.Value.GetRawText()));
            }

            return request;
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException or BadHttpRequestException)
        {
            throw request.Error($"expected a JSON object of at most {MostBytes / 1024} KB, with action, monitor and series.");
        }
    }
}
