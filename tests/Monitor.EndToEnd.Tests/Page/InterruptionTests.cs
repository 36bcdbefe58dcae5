using Microsoft.Playwright;
using Monitor.EndToEnd.Tests.Harness;
using Monitor.Tests;

namespace Monitor.EndToEnd.Tests.Page;

/// <summary>The page in Chromium when it is narrow, slow, paused or signed out.</summary>
public sealed class InterruptionTests
{
    [Fact]
    public async Task ThePageStaysReadableAndSaysWhatIsGoingOn()
    {
        string chromium = OutsideProgram.Require("chromium", "chromium-browser", "google-chrome");
        using var site = await Deployment.Create();
        site.Configure();
        site.Send(Feed.Spread("boiler-feed-pump", seed: 1, (2000, 1), (200, 8)));
        var daemon = site.Start();
        await using var browser = await Browser.Open(chromium);
        var tab = browser.Tab;
        await daemon.WaitForReadings(2200);
        await tab.Clock.InstallAsync();
        await tab.GotoAsync((await daemon.Address()).AbsoluteUri);

        Assert.True(await browser.FitsAPhone());
        Assert.InRange(await tab.EvaluateAsync<double>("""
            () => {
              const [name, change] = document.querySelector(".incidents .card").children;
              change.querySelector("small").textContent = "a long explanation ".repeat(9);
              return name.getBoundingClientRect().width;
            }
            """), 120, 360);
        Assert.True(await tab.EvaluateAsync<bool>("document.querySelector('.thumbnail .alarm ~ .values') !== null"));

        await ALateAnswerLeavesTheNextDialogOpen(tab);

        await tab.EvaluateAsync("getSelection().selectAllChildren(document.querySelector('.brand'))");
        await UntilItSays(tab, "while text is selected");
        await tab.EvaluateAsync("getSelection().empty()");
        await tab.RouteAsync("**/", route => route.FulfillAsync(new() { Status = 401 }));
        await UntilItSays(tab, "Reload to sign in");

        await tab.EvaluateAsync("""document.body.insertAdjacentHTML("beforeend", '<time id="day" datetime="2026-03-02T00:00:00Z">2026-03-02</time>')""");
        await tab.GetByText("Show local time").ClickAsync();
        Assert.Equal("2026-03-02 UTC", await tab.InnerTextAsync("#day"));
    }

    private static async Task ALateAnswerLeavesTheNextDialogOpen(IPage tab)
    {
        var held = new TaskCompletionSource<IRoute>();
        await tab.RouteAsync("**/api/v1/actions", held.SetResult);
        await tab.Locator(".incidents [data-action=mute]").First.ClickAsync();
        await tab.GetByLabel("For").FillAsync("2 hours");
        await tab.Locator("dialog [type=submit]").ClickAsync();
        await tab.GetByRole(AriaRole.Button, new() { Name = "Close" }).ClickAsync();
        await tab.Locator(".incidents [data-action=accept]").First.ClickAsync();

        await (await held.Task).ContinueAsync();

        await tab.GetByText("Mute boiler-feed-pump: done.").WaitForAsync();
        Assert.True(await tab.Locator("dialog [type=submit]").IsEnabledAsync());
        await tab.GetByRole(AriaRole.Button, new() { Name = "Cancel" }).ClickAsync();
    }

    private static Task UntilItSays(IPage tab, string text) => Wait.Until(text, async () =>
    {
        await tab.Clock.RunForAsync(5000);
        return (await tab.InnerTextAsync("#freshness")).Contains(text, StringComparison.Ordinal);
    });
}
