using System.Globalization;
using Monitor.Host.Configuration;

namespace Monitor.Host.Monitors.Quality;

/// <summary>The setting <c>subgroup</c>.</summary>
/// <param name="Size">Null where the readings that share a time are a subgroup.</param>
internal sealed record SubgroupRule(int? Size)
{
    private const int LargestSize = 10_000;

    public static SubgroupRule? Read(Setting setting) => setting.Text() switch
    {
        "none" => null,
        "time" => new SubgroupRule(Size: null),
        var text when !char.IsAsciiDigit(text[0]) => throw setting.Error("expected a number of parts such as 5, or time, or none."),
        _ => new SubgroupRule(setting.Whole(2, LargestSize)),
    };

    public override string ToString() => $"subgroup={Size?.ToString(CultureInfo.InvariantCulture) ?? "time"}";
}
