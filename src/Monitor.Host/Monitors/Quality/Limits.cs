using Monitor.Host.Configuration;

namespace Monitor.Host.Monitors.Quality;

/// <summary>The setting <c>limits</c>. A value that equals a limit is within it.</summary>
internal sealed record Limits(double? Low, double? High)
{
    public static Limits? Read(Limits? inherited, Setting setting)
    {
        if (setting.Unless("none")?.Section() is not { } keys)
        {
            return null;
        }

        double? low = keys["low"] is { } lower ? lower.Unless("none")?.Number() : inherited?.Low;
        double? high = keys["high"] is { } upper ? upper.Unless("none")?.Number() : inherited?.High;
        keys.RefuseUnknownKeys();
        if (low is null && high is null)
        {
            throw setting.Error("limits need 'low' or 'high'. Write 'limits: none' for a series that has neither.");
        }

        return low >= high ? throw setting.Error("the low limit must be less than the high one.") : new Limits(low, high);
    }
}
