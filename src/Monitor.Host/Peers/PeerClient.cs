using System.Collections.Concurrent;
using System.Net;
using System.Net.Http.Headers;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using Monitor.Host.Journal;
using Monitor.Sinks.Http;

namespace Monitor.Host.Peers;

/// <summary>Asks other instances, with the token. It follows no redirect and uses no proxy, so the token goes to the announced address alone.</summary>
internal sealed class PeerClient(Func<string?> token, TimeProvider time) : IDisposable
{
    private static readonly TimeSpan ConnectWithin = TimeSpan.FromSeconds(2);

    // A frozen peer would otherwise cost every page its whole time-out.
    private static readonly TimeSpan RestAfterTimeOut = TimeSpan.FromSeconds(5);

    private readonly ConcurrentDictionary<Guid, long> timedOutAt = [];
    private readonly HttpClient http = new(new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        UseProxy = false,
        UseCookies = false,
        ConnectTimeout = ConnectWithin,
        PooledConnectionLifetime = TimeSpan.FromMinutes(2),
    })
    {
        Timeout = Timeout.InfiniteTimeSpan,
    };

    /// <summary>Begins a GET, and returns a successful answer whose body has yet to be read.</summary>
    /// <param name="peer">One of <see cref="PeerDirectory.Peers"/>.</param>
    /// <param name="path">Below its root, with the query.</param>
    /// <param name="cancellation">The only time-out, once it is connected.</param>
    /// <exception cref="IOException">Its message completes the sentence "The instance ...".</exception>
    public async Task<HttpResponseMessage> OpenAsync(Peer peer, string path, CancellationToken cancellation)
    {
        if (peer.Address.IsLoopback && peer.Machine != PeerDirectory.Machine)
        {
            throw new IOException("listens only on its own machine's loopback");
        }

        using var request = new HttpRequestMessage(HttpMethod.Get, SeriesAddress.Below(peer.Address, path));
        if (token() is { } secret)
        {
            // As a password, a token may hold any character.
            request.Headers.Authorization = new AuthenticationHeaderValue("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes($"peer:{secret}")));
        }

        try
        {
            var response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
            if (response.IsSuccessStatusCode)
            {
                return response;
            }

            using (response)
            {
                throw new IOException(response.StatusCode == HttpStatusCode.Unauthorized ? "has another token" : $"answered {(int)response.StatusCode}");
            }
        }
        catch (HttpRequestException error)
        {
            string cause = error.InnerException is SocketException socket ? socket.SocketErrorCode.ToString() : error.HttpRequestError.ToString();
            throw new IOException($"cannot be reached ({cause})", error);
        }
        catch (OperationCanceledException error) when (!cancellation.IsCancellationRequested)
        {
            throw new IOException("cannot be reached (TimedOut)", new TimeoutException(null, error));
        }
    }

    /// <inheritdoc cref="OpenAsync" path="/exception"/>
    public async Task<T?> GetAsync<T>(Peer peer, string path, TimeSpan patience)
    {
        const string TooSlow = "does not answer in time";
        foreach (var (instance, _) in timedOutAt.Where(entry => time.GetElapsedTime(entry.Value) > RestAfterTimeOut))
        {
            timedOutAt.TryRemove(instance, out _);
        }

        if (timedOutAt.ContainsKey(peer.Instance))
        {
            throw new IOException(TooSlow);
        }

        using var deadline = new CancellationTokenSource(patience, time);
        try
        {
            using var response = await OpenAsync(peer, path, deadline.Token);
            return await JsonSerializer.DeserializeAsync<T>(await response.Content.ReadAsStreamAsync(deadline.Token), InternalJson.Layout, deadline.Token);
        }
        catch (Exception error) when (error is OperationCanceledException or IOException { InnerException: TimeoutException })
        {
            timedOutAt[peer.Instance] = time.GetTimestamp();
            throw new IOException(TooSlow, error);
        }
        catch (Exception error) when (error is JsonException or HttpIOException)
        {
            throw new IOException("gave an answer that cannot be read", error);
        }
    }

    public void Dispose() => http.Dispose();
}
