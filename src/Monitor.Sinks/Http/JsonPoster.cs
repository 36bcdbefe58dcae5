using System.Globalization;
using System.Net.Http.Headers;
using System.Net.Sockets;

namespace Monitor.Sinks.Http;

/// <summary>Posts JSON once. Whether a failure is final is for its sink to say.</summary>
internal sealed class JsonPoster(HttpOptions options, TimeProvider time) : IDisposable
{
    // A receiver's slip must not silence the sink for days.
    private static readonly TimeSpan LongestRetryAfter = TimeSpan.FromMinutes(10);

    // A followed redirect turns the POST into a GET, which succeeds and delivers nothing. Connections are renewed to follow DNS.
    private readonly HttpClient client = new(
        new SocketsHttpHandler { AllowAutoRedirect = false, UseCookies = false, PooledConnectionLifetime = TimeSpan.FromMinutes(2) })
    {
        Timeout = Timeout.InfiniteTimeSpan,
    };

    /// <returns>Null when the receiver has accepted the body.</returns>
    public async Task<PostFailure?> PostAsync(Uri url, byte[] body, string? idempotencyKey, CancellationToken cancellation)
    {
        using var request = Request(url, body, idempotencyKey);
        using var deadline = new CancellationTokenSource(options.Timeout, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, deadline.Token);
        try
        {
            using var response = await client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, either.Token);
            return response.IsSuccessStatusCode
                ? null
                : new PostFailure($"{url.Authority} answered {(int)response.StatusCode}", response.StatusCode, Wait(response.Headers.RetryAfter));
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return new PostFailure(string.Create(CultureInfo.InvariantCulture, $"{url.Authority} did not answer within {options.Timeout.TotalSeconds} s"));
        }
        catch (HttpRequestException error)
        {
            // The exception's own message may quote a proxy's address or the receiver's bytes.
            string cause = error.InnerException is SocketException socket ? socket.SocketErrorCode.ToString() : error.HttpRequestError.ToString();
            return new PostFailure($"{url.Authority} cannot be reached ({cause})");
        }
    }

    public void Dispose() => client.Dispose();

    private HttpRequestMessage Request(Uri url, byte[] body, string? idempotencyKey)
    {
        var request = new HttpRequestMessage(HttpMethod.Post, url) { Content = new ByteArrayContent(body) };
        request.Content.Headers.ContentType = new MediaTypeHeaderValue("application/json");
        foreach (var (name, value) in options.Headers)
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        if (!request.Headers.Contains("User-Agent"))
        {
            request.Headers.UserAgent.ParseAdd("sigmawatch");
        }

        if (idempotencyKey is not null)
        {
            request.Headers.Add("Idempotency-Key", idempotencyKey);
        }

        return request;
    }

    private TimeSpan? Wait(RetryConditionHeaderValue? asked) => (asked?.Delta ?? (asked?.Date - time.GetUtcNow())) is { Ticks: > 0 } wait
        ? TimeSpan.FromTicks(Math.Min(wait.Ticks, LongestRetryAfter.Ticks))
        : null;
}
