using Microsoft.AspNetCore.Http;
using Microsoft.Playwright;
using Monitor.EndToEnd.Tests.Harness;
using Monitor.Sinks.Tests.Http;
using Monitor.Tests;

namespace Monitor.EndToEnd.Tests.Page;

/// <summary>The buttons and their guards in Chromium, which keeps the token as a password.</summary>
public sealed class ActionBrowserTests
{
    private const string Name = "<b>pump</b> \"1\" &*";
    private const string Comment = "<img src=x> new seal";
    private const string Token = "a token";

    [Fact]
    public async Task EachButtonActsOnItsSeriesAloneAndAnotherSiteCannot()
    {
        string chromium = OutsideProgram.Require("chromium", "chromium-browser", "google-chrome");
        using var site = await Deployment.Create();
        site.Configure();
        site.Folder.Write("sigmawatch.yaml", File.ReadAllText(site.ConfigPath).Replace("http: {", $"http: {{ token: {Token},", StringComparison.Ordinal));
        string inJson = Name.Replace("\"", "\\\"", StringComparison.Ordinal);
        var readings = Feed.Spread(inJson, seed: 1, (2000, 1), (400, 6));
        site.Send([.. readings[..2200], .. Feed.Spread(inJson + "2", seed: 2, (100, 1))]);
        var daemon = site.Start();
        await using var browser = await Browser.Open(chromium, Token);
        var (tab, address) = (browser.Tab, (await daemon.Address()).AbsoluteUri);
        await daemon.WaitForReadings(2300);

        await tab.GotoAsync(address);
        await Press(tab, ".incidents", "Mute");
        await tab.GetByLabel("For").FillAsync("soon");
        await tab.GetByLabel("Comment").FillAsync(Comment);
        await Press(tab, "dialog", "Mute");
        await tab.GetByRole(AriaRole.Alert).GetByText("is not a duration").WaitForAsync();
        await tab.GetByLabel("For").FillAsync("3h");
        await Press(tab, "dialog", "Mute");
        await tab.GetByText("1 muted").WaitForAsync();
        Assert.True(await browser.FitsAPhone());

        await tab.GetByRole(AriaRole.Link, new() { Name = Name, Exact = true }).First.ClickAsync();
        await Act(tab, ".verdict", "Unmute");
        site.Send(readings[2200..]);
        await daemon.WaitForReadings(2500);
        await tab.ReloadAsync();
        await Act(tab, ".verdict", "Accept");
        await Act(tab, ".bar", "Reset");

        Assert.Equal(["", "", "", Comment], await tab.Locator("#action-log td.comment").AllTextContentsAsync());
        Assert.Contains("warming up", await tab.InnerTextAsync("h1"), StringComparison.Ordinal);
        Assert.True(await browser.FitsAPhone());
        Assert.Contains("400", Assert.Single(browser.Errors), StringComparison.Ordinal);

        await AnotherSiteIsRefused(tab, address);
        Assert.Equal((1, 0), (await Ctl(address, "another"), await Ctl(address, Token)));
        Assert.Equal(0, (await daemon.WaitForReadings(2500)).Sum("series_muted"));
        Assert.Equal(["firing variance", "resolved variance excluded", "firing variance", "resolved variance accepted"], site.Events().InShort().Select(told => told[(Name.Length + 1)..]));
    }

    private static async Task<int> Ctl(string daemon, string token)
    {
        using var ctl = new ChildProcess(
            "env", [$"SIGMAWATCH_TOKEN={token}", Path.Combine(AppContext.BaseDirectory, "sigmawatch"), "ctl", "accept", "--url", daemon, "--monitor", "plant", "--series", "*"]);
        return await ctl.WaitForExit();
    }

    private static Task Press(IPage tab, string within, string button) => tab.Locator(within).GetByRole(AriaRole.Button, new() { Name = button, Exact = true }).ClickAsync();

    private static async Task Act(IPage tab, string within, string button)
    {
        await Press(tab, within, button);
        await Press(tab, "dialog", button);
        await tab.Locator("#action-log").GetByText(button, new() { Exact = true }).WaitForAsync();
    }

    private static async Task AnotherSiteIsRefused(IPage tab, string daemon)
    {
        string page = tab.Url;
        using var other = new TestReceiver { Answer = context => Results.Content($"<iframe src='{page}'></iframe>", "text/html").ExecuteAsync(context) };
        await tab.GotoAsync(other.Url.AbsoluteUri);
        await tab.FrameLocator("iframe").Locator("body.framed").WaitForAsync();
        Assert.False(await tab.FrameLocator("iframe").Locator("[data-action]").First.IsVisibleAsync());

        var answer = await tab.RunAndWaitForResponseAsync(
            () => tab.EvaluateAsync(
                """url => fetch(url, { method: "POST", mode: "no-cors", credentials: "include", body: '{"action": "mute", "monitor": "plant", "series": "*", "for": "1h"}' }).catch(() => {})""",
                daemon + "api/v1/actions"),
            response => response.Request.Method == "POST");
        Assert.Equal(403, answer.Status);
    }
}
