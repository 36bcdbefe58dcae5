using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Monitor.Host.Page.Markup;

namespace Monitor.Host.Page.Site;

/// <summary>The answer to a request that has failed: a page for a browser, and JSON for any other client.</summary>
internal static class ErrorPage
{
    public static IResult For(HttpRequest request, int status, string cause)
    {
        if (!request.Headers.Accept.ToString().Contains("text/html", StringComparison.OrdinalIgnoreCase))
        {
            return Api.Error(status, cause);
        }

        // The link is relative, since a proxy may add a prefix to the path.
        int depth = Math.Max(0, request.Path.ToString().Count(c => c == '/') - 1);
        string overview = "./" + string.Concat(Enumerable.Repeat("../", depth));
        bool needsToken = status == StatusCodes.Status401Unauthorized;
        string title = needsToken ? "Sign in" : ReasonPhrases.GetReasonPhrase(status);
        var page = Document.Report(title, Html.Of($"""
            <h1>{title}</h1>
            <p class="lead">{(needsToken ? "Reload this page, and give the value of http.token as the password, with any user name." : cause)}</p>
            <p><a href="{overview}">Go to the overview.</a></p>
            """));
        return Results.Text(page.ToString(), "text/html; charset=utf-8", statusCode: status);
    }
}
