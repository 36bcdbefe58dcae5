using System.Collections.Concurrent;
using Microsoft.Playwright;
using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.EndToEnd.Tests.Page;

/// <summary>One tab of the system's Chromium, headless, with all that it has asked for and complained of.</summary>
internal sealed class Browser(IPlaywright driver, IBrowser chromium, IPage tab) : IAsyncDisposable
{
    /// <summary>Five and a half hours ahead of UTC all year.</summary>
    public const string Zone = "Asia/Kolkata";

    public IPage Tab => tab;

    public ConcurrentQueue<string> Requests { get; } = [];

    /// <summary>Script errors, and whatever the content security policy has refused.</summary>
    public ConcurrentQueue<string> Errors { get; } = [];

    public static async Task<Browser> Open(string program, string? password = null)
    {
        var driver = await Playwright.CreateAsync();
        var chromium = await driver.Chromium.LaunchAsync(new() { ExecutablePath = program, Args = ["--disable-gpu", "--disable-quic", "--no-proxy-server"] });
        var tab = await chromium.NewPageAsync(new()
        {
            HttpCredentials = password is null ? null : new() { Username = "anyone", Password = password },
            TimezoneId = Zone,
        });
        tab.SetDefaultTimeout((float)Wait.Limit.TotalMilliseconds);
        var browser = new Browser(driver, chromium, tab);
        tab.Request += (_, request) => browser.Requests.Enqueue(request.Url);
        tab.PageError += (_, error) => browser.Errors.Enqueue(error);
        tab.Console += (_, message) => browser.Errors.Enqueue(message.Text);
        return browser;
    }

    /// <summary>Measured in one step, since a refresh may replace the element at any moment.</summary>
    public Task<double> WidthOf(string selector) => tab.EvaluateAsync<double>("selector => document.querySelector(selector).getBoundingClientRect().width", selector);

    public Task<string> Background() => tab.EvaluateAsync<string>("getComputedStyle(document.body).backgroundColor");

    public async Task<bool> FitsAPhone()
    {
        await tab.SetViewportSizeAsync(360, 740);
        return await tab.EvaluateAsync<bool>("[document.documentElement, ...document.querySelectorAll('.table')].every(box => box.scrollWidth <= box.clientWidth)");
    }

    public async ValueTask DisposeAsync()
    {
        await chromium.DisposeAsync();
        driver.Dispose();
    }
}
