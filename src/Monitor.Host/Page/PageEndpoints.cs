using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Monitor.Host.Page.Markup;
using Monitor.Host.Page.Site;

namespace Monitor.Host.Page;

/// <summary>The routes that read: the page and most of the API.</summary>
internal static class PageEndpoints
{
    private const int MostWaiting = 64;

    /// <param name="routes">Where they are added.</param>
    /// <param name="look">Gives what one request shows.</param>
    /// <param name="token">The token that a request needs now, or null for none.</param>
    public static void Map(WebApplication routes, Func<SiteView> look, Func<string?> token)
    {
        // Answers are made one at a time, so any number of readers takes one core from detection at most. Sending them needs no turn.
        var turns = new ConcurrencyLimiter(new ConcurrencyLimiterOptions { PermitLimit = 1, QueueLimit = MostWaiting });

        AddPage("/", OverviewPage.Answer);
        AddPage("/series", SeriesPage.Answer);
        AddPage("/upset", UpsetPage.Answer);
        Add("/history", query => new HistoryPage(look(), query).Answer());
        Add("/docs/runbook.md", _ => RunbookPage.Answer());
        Add("/api/v1/series", query => Api.Series(look(), query));
        Add("/api/v1/incidents", query => Api.Incidents(look(), query));
        Add("/api/v1/events", query => Api.Events(look(), query));
        Add("/api/v1/actions", query => Api.Actions(look(), query));
        Add("/api/v1/history", query => Api.History(look(), query));

        routes.UseStatusCodePages(empty => empty.HttpContext.Response.StatusCode == StatusCodes.Status404NotFound
            ? ErrorPage.For(empty.HttpContext.Request, StatusCodes.Status404NotFound, "There is nothing at this address.").ExecuteAsync(empty.HttpContext)
            : Task.CompletedTask);

        void AddPage(string path, Func<SiteView, Query, Sheet> answer) => Add(path, query =>
        {
            var view = look();
            return answer(view, query).ToPage(view);
        });

        void Add(string path, Func<Query, IResult> answer) => routes.MapMethods(path, [HttpMethods.Get, HttpMethods.Head], async (HttpContext context) =>
        {
            var headers = context.Response.Headers;
            (headers.CacheControl, headers.XContentTypeOptions, headers.ContentSecurityPolicy) = ("no-store", "nosniff", Document.Policy);
            await (await AnswerAsync(context, answer)).ExecuteAsync(context);
        });

        async Task<IResult> AnswerAsync(HttpContext context, Func<Query, IResult> answer)
        {
            if (token() is { } expected && !Credentials.Match(context.Request.Headers.Authorization, expected))
            {
                context.Response.Headers.WWWAuthenticate = Credentials.Challenge;
                return ErrorPage.For(context.Request, StatusCodes.Status401Unauthorized, "Give the token as a bearer token, or as the password with any user name.");
            }

            using var turn = await turns.AcquireAsync(cancellationToken: context.RequestAborted);
            try
            {
                return turn.IsAcquired
                    ? answer(new Query(context.Request.Query))
                    : ErrorPage.For(context.Request, StatusCodes.Status503ServiceUnavailable, "Too many requests are waiting.");
            }
            catch (BadHttpRequestException error)
            {
                return ErrorPage.For(context.Request, error.StatusCode, error.Message);
            }
        }
    }
}
