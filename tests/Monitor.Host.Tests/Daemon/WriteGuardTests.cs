using Microsoft.AspNetCore.Http;
using Monitor.Host.Configuration;
using Monitor.Host.Daemon;

namespace Monitor.Host.Tests.Daemon;

public sealed class WriteGuardTests
{
    private const string Proxied = "external_url: 'https://watch.test/plant'";

    [Theory]
    [InlineData("", "127.0.0.1:9797", null, null, null)]
    [InlineData("", "[::1]:9797", "http://[::1]:9797", null, null)]
    [InlineData("", "localhost:9797", "http://localhost:9797", null, null)]
    [InlineData("", "localhost:9797", "http://localhost:3000", null, 403)]
    [InlineData("", "localhost:9797", "null", null, 403)]
    [InlineData("", "other.test:9797", "http://other.test:9797", null, 403)]
    [InlineData("listen: '0.0.0.0:9797'", "localhost:9797", null, null, 403)]
    [InlineData(Proxied, "watch.test", "https://watch.test", null, null)]
    [InlineData(Proxied, "127.0.0.1:9797", "https://watch.test", null, null)]
    [InlineData(Proxied, "127.0.0.1:9797", "https://watch.test.other.test", null, 403)]
    [InlineData("token: t, listen: '0.0.0.0:9797'", "any.test", "https://any.test", "Bearer t", null)]
    [InlineData("token: t", "localhost:9797", null, null, 401)]
    [InlineData("token: t", "localhost:9797", null, "Bearer u", 401)]
    [InlineData("token: t", "localhost:9797", "http://other.test", "Bearer t", 403)]
    public void Only_the_own_site_or_the_token_may_write(string http, string host, string? origin, string? authorization, int? status)
    {
        var request = new DefaultHttpContext().Request;
        (request.Host, request.Headers.Origin, request.Headers.Authorization) = (new HostString(host), origin, authorization);

        Assert.Equal(status, WriteGuard.Refusal(request, ListenerOptions.Read(YamlFile.Parse($"{{ {http} }}")))?.Status);
    }
}
