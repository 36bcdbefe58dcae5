using System.Globalization;
using Microsoft.Playwright;
using Monitor.EndToEnd.Tests.Alerting;
using Monitor.EndToEnd.Tests.Harness;
using Monitor.Tests;

namespace Monitor.EndToEnd.Tests.Page;

/// <summary>The running daemon's page in Chromium.</summary>
public sealed class BrowserTests
{
    private const string Name = "<b>pump</b> 1/a&b?#";
    private const string Token = "a token";

    [Fact]
    public async Task TheOverviewShowsAChangeByItselfAndLeadsToItsPlotAndItsReports()
    {
        string chromium = OutsideProgram.Require("chromium", "chromium-browser", "google-chrome");
        using var deployment = await Deployment.Create();
        deployment.Configure();
        deployment.Folder.Write("sigmawatch.yaml", File.ReadAllText(deployment.ConfigPath).Replace("http: {", $"http: {{ token: {Token},", StringComparison.Ordinal));
        var daemon = deployment.Start();
        var burst = Burst.Live(Name, seed: 5);
        deployment.Send(burst.Calm.Concat(Burst.Live("steady", seed: 6).Calm));
        await using var browser = await Browser.Open(chromium, Token);
        var (tab, address) = (browser.Tab, (await daemon.Address()).AbsoluteUri);
        await daemon.WaitForReadings(2 * burst.Calm.Length);

        await tab.GotoAsync(address);
        await tab.GetByRole(AriaRole.Searchbox).FillAsync("PUMP");
        await tab.Keyboard.PressAsync("Enter");
        await tab.GetByText("1 to 1 of 1").WaitForAsync();
        Assert.Equal("No open incidents", await tab.InnerTextAsync("h1"));

        deployment.Send(burst.Loud);
        await tab.GetByRole(AriaRole.Heading, new() { Name = "1 open incident" }).WaitForAsync();
        Assert.True(await browser.FitsAPhone());
        await tab.Locator(".incidents").GetByText(Name).ClickAsync();
        await tab.WaitForURLAsync(url => url.Contains("/series?", StringComparison.Ordinal));

        Assert.Equal(Name, await tab.InnerTextAsync("h1 .name"));
        Assert.StartsWith("Variance rose", await tab.InnerTextAsync(".verdict"), StringComparison.Ordinal);
        Assert.Equal(["Values", "Spread", "Block variance", "Block kurtosis"], await tab.Locator("figcaption b").AllInnerTextsAsync());
        Assert.True(await browser.FitsAPhone());
        Assert.InRange(await browser.WidthOf("figure .values"), 200, 360);
        Assert.InRange(await browser.WidthOf("figure .span.up") / await browser.WidthOf("figure .values"), 0.15, 0.35);
        Assert.NotEqual(0, await tab.Locator("figure .change").CountAsync());
        Assert.NotEqual(0, await tab.Locator("figure .alarm").CountAsync());

        await ShowsLocalTimeOnRequest(tab);

        string light = await browser.Background();
        await tab.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Dark });
        Assert.NotEqual(light, await browser.Background());
        Assert.Empty(browser.Errors);

        var download = await tab.RunAndWaitForDownloadAsync(() => tab.GetByText("Download CSV").ClickAsync());
        string history = deployment.Folder.PathOf(download.SuggestedFilename);
        await download.SaveAsAsync(history);
        daemon.Process.Kill();
        string[] reports = await Task.WhenAll(Report("test", history), Report("replay", history));
        await tab.GetByText("No answer since").WaitForAsync();

        foreach (var (report, finding) in reports.Zip(["1 change point", "1 incident in 750 values"]))
        {
            await tab.GotoAsync(report);
            Assert.Contains(finding, await tab.InnerTextAsync("section .card"), StringComparison.Ordinal);
            Assert.InRange(await browser.WidthOf("figure .values"), 200, 360);
            Assert.True(await browser.FitsAPhone());
        }

        Assert.Equal(reports, browser.Requests.Where(request => !request.StartsWith(address, StringComparison.Ordinal)));
    }

    private static async Task ShowsLocalTimeOnRequest(IPage tab)
    {
        // In one step, since a refresh may replace the element at any moment.
        async Task<(DateTime Time, string Text)> First(string selector)
        {
            string[] found = await tab.EvalOnSelectorAsync<string[]>(selector, "element => [element.dateTime ?? element.dataset.time, element.textContent]");
            return (DateTimeOffset.Parse(found[0], CultureInfo.InvariantCulture).UtcDateTime.AddHours(5.5), found[1]);
        }

        await tab.GetByText("Show local time").ClickAsync();
        await tab.ReloadAsync();
        var (began, tick) = (await First(".verdict time"), await First("figure [data-time]"));
        Assert.Equal(began.Time.ToString("yyyy-MM-dd HH:mm:ss 'GMT+5:30'", CultureInfo.InvariantCulture), began.Text);
        Assert.Contains(tick.Time.ToString("HH:mm", CultureInfo.InvariantCulture), tick.Text, StringComparison.Ordinal);

        await tab.GetByText("Show UTC").ClickAsync();
        Assert.DoesNotContain("GMT", await tab.InnerTextAsync("main"), StringComparison.Ordinal);
    }

    private static async Task<string> Report(string command, string history)
    {
        string report = Path.ChangeExtension(history, $"{command}.html");
        using var process = ChildProcess.Sigmawatch(command, history, "--report", report);
        Assert.True(await process.WaitForExit() == 0, process.Log);
        return new Uri(report).AbsoluteUri;
    }
}
