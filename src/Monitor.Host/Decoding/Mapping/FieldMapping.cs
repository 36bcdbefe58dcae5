using System.Globalization;
using Monitor.Host.Configuration;
using Monitor.Host.Decoding.Times;
using Monitor.Host.Decoding.Values;

namespace Monitor.Host.Decoding.Mapping;

/// <summary>Where a record keeps its series' names, values and times, and which of its readings count.</summary>
internal sealed record FieldMapping
{
    public const string RecordKey = "$key";
    public const string RecordTopic = "$topic";
    public const string AnyValue = "*";

    public static FieldPath DefaultSeries { get; } = FieldPath.OfKey("series");

    /// <summary>The parts of a name. Null is the field <c>series</c>, else the record's key, else its topic.</summary>
    public IReadOnlyList<FieldPath>? Series { get; init; }

    public IReadOnlyList<FieldPath> Values { get; init; } = [FieldPath.OfKey("value")];

    public FieldPath Time { get; init; } = FieldPath.OfKey("time");

    /// <summary>Whether the user has said where the time is, and so expects to find it there.</summary>
    public bool NamesTime { get; init; }

    public FieldPath? Quality { get; init; }

    public IReadOnlyList<string> GoodQuality { get; init; } = ["true", "good", "ok"];

    public IReadOnlyList<(FieldPath Field, IReadOnlyList<string> Allowed)> Where { get; init; } = [];

    public IReadOnlyList<double> MissingValues { get; init; } = [];

    public TimeUnit TimeUnit { get; init; }

    public TimeFormat? TimeFormat { get; init; }

    public TimeZoneInfo Zone { get; init; } = TimeZoneInfo.Utc;

    /// <summary>Whether the format marks its numbers, so that <c>*</c> takes no text for one.</summary>
    public bool IsTyped { get; init; }

    public IEnumerable<FieldPath> Paths => Values.Concat(Series ?? [DefaultSeries]).Append(Time).Concat(Quality is null ? [] : [Quality]).Concat(Where.Select(filter => filter.Field));

    /// <summary>Every key that some path names.</summary>
    public HashSet<string> Keys() => [.. Paths.SelectMany(path => path.Steps.Select(step => step.Key).Append(path.Text))];

    /// <summary>The settings that decide what a series' name and values mean.</summary>
    public string StateKey => $"series={(Series is null ? "default" : Texts(Series))} value={Texts(Values)}";

    /// <summary>These settings, with those that a monitor gives in their place.</summary>
    public FieldMapping With(Section monitor, Func<string, Setting, FieldPath> pathOf)
    {
        var fields = monitor.Child("fields");
        var values = fields["value"] is { } value ? ReadValues(value, pathOf) : Values;
        FieldPath Beside(string text, Setting place) => pathOf(text, place) is var path && values.FirstOrDefault(one => !path.Accompanies(one)) is { } stranger
            ? throw place.Error($"{Excerpt.Of(text)} repeats apart from the value {Excerpt.Of(stranger.Text)}. Each [] and * in it must also lead to the value.")
            : path;

        var quality = fields["quality"];
        var good = monitor["good_quality"];
        var where = monitor["where"];
        return this with
        {
            Values = values,
            Series = fields["series"] is { } series
                ? [.. Limited(series, series.List()).Select(part => part.Text() is RecordKey or RecordTopic ? new FieldPath(part.Text(), []) : Beside(part.Text(), part))]
                : Series,
            Time = fields["time"] is { } time ? Beside(time.Text(), time) : Time,
            NamesTime = fields["time"] is not null,
            Quality = quality is null ? null : Beside(quality.Text(), quality),
            GoodQuality = good is null ? GoodQuality : quality is null ? throw good.Error("this needs fields.quality.") : NotEmpty(good).Texts(),
            Where = where is null ? [] : [.. Limited(where, where.Section().Entries()).Select(entry => (Beside(entry.Key, entry.Value), NotEmpty(entry.Value).Texts()))],
        };
    }

    private static string Texts(IEnumerable<FieldPath> paths) => string.Join(',', paths.Select(path => path.Text));

    private static List<FieldPath> ReadValues(Setting setting, Func<string, Setting, FieldPath> pathOf)
    {
        List<FieldPath> paths = [.. Limited(setting, NotEmpty(setting).List()).Select(item => pathOf(item.Text(), item))];
        return paths.DistinctBy(path => path.Text).Count() == paths.Count ? paths : throw setting.Error("a field is given twice.");
    }

    private static Setting NotEmpty(Setting setting) => setting.List().Count > 0 ? setting : throw setting.Error("the list is empty.");

    private static IReadOnlyList<T> Limited<T>(Setting setting, IReadOnlyList<T> items) => items.Count <= MessageLimits.Fields
        ? items
        : throw setting.Error(string.Create(CultureInfo.InvariantCulture, $"at most {MessageLimits.Fields:N0} fields may be named."));
}
