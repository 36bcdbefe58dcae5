using Microsoft.Playwright;
using Monitor.EndToEnd.Tests.Harness;
using Monitor.Tests;

namespace Monitor.EndToEnd.Tests.Page;

/// <summary>An upset's card and page, a series' whole life, and the history, in Chromium.</summary>
public sealed class UpsetBrowserTests
{
    private const string Comment = "<img src=x> new feed stock";

    [Fact]
    public async Task AnUpsetIsFollowedFromItsCardToTheHistoryAcrossAKill()
    {
        string chromium = OutsideProgram.Require("chromium", "chromium-browser", "google-chrome");
        using var site = await Deployment.Create();
        site.Configure("groups: [{ name: '<b>unit</b>', series: 'pump*', within: 5m }]");

        // The last by name moves first.
        var pumps = Enumerable.Range(0, 5).SelectMany(i => Feed.Spread($"pump <{i}>", i, (5200 - (50 * i), 1), (100 + (50 * i), 8)));
        Reading[] readings = [.. pumps.Concat(Feed.Spread("fan", seed: 9, (5200, 1), (100, 8))).OrderBy(reading => reading.Time)];
        site.Send(readings);
        var daemon = site.Start();
        await using var browser = await Browser.Open(chromium);
        var tab = browser.Tab;
        await daemon.WaitForReadings(readings.Length);

        await tab.GotoAsync((await daemon.Address()).AbsoluteUri);
        await tab.GetByText("Upset of 5 series").WaitForAsync();
        Assert.Equal(2, await tab.Locator(".incidents .card").CountAsync());
        Assert.True(await browser.FitsAPhone());

        await tab.Locator(".incidents").GetByRole(AriaRole.Link, new() { Name = "<b>unit</b>" }).ClickAsync();
        await tab.Locator("#together").WaitForAsync();
        Assert.Equal(["pump <4>", "pump <3>", "pump <2>", "pump <1>", "pump <0>"], await tab.Locator("#together .name").AllTextContentsAsync());
        Assert.Equal(5, await tab.Locator("#together .values").CountAsync());
        Assert.True(await browser.FitsAPhone());

        await tab.Locator("#together > .timeline > a").First.ClickAsync();
        await tab.Locator("#life .plot .span.up").First.WaitForAsync(new() { State = WaitForSelectorState.Attached });
        Assert.True(await browser.FitsAPhone());

        await tab.GetByRole(AriaRole.Link, new() { Name = "an upset in the group" }).First.ClickAsync();
        await tab.GetByRole(AriaRole.Button, new() { Name = "Accept all" }).ClickAsync();
        await tab.GetByLabel("Comment").FillAsync(Comment);
        await tab.Locator("dialog [type=submit]").ClickAsync();
        await tab.Locator("h1").GetByText("over", new() { Exact = true }).WaitForAsync();
        Assert.Empty(browser.Errors);

        daemon.Process.Kill();
        daemon = site.Start();
        await daemon.WaitUntilReady();
        await tab.GotoAsync((await daemon.Address()).AbsoluteUri);
        await tab.GetByRole(AriaRole.Link, new() { Name = "History", Exact = true }).ClickAsync();
        await tab.GetByLabel("Series").FillAsync("pump");
        await tab.GetByLabel("Kind").SelectOptionAsync("variance");
        await tab.GetByLabel("From").FillAsync("2025-01-01");
        await tab.GetByRole(AriaRole.Button, new() { Name = "Show", Exact = true }).ClickAsync();
        await tab.GetByText("1 to 5 of 5").WaitForAsync();
        Assert.Equal(5, await tab.GetByText(Comment).CountAsync());
        Assert.True(await browser.FitsAPhone());

        var download = await tab.RunAndWaitForDownloadAsync(() => tab.GetByText("Download the incidents").ClickAsync());
        Assert.Equal(5, File.ReadLines(await download.PathAsync()).Count(line => line.EndsWith($"\"{Comment}\"", StringComparison.Ordinal)));
        Assert.Contains("5 series of plant", await daemon.Get("/history"), StringComparison.Ordinal);
    }
}
