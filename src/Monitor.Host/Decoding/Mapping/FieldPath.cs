using System.Globalization;
using System.Text.RegularExpressions;
using Monitor.Host.Configuration;

namespace Monitor.Host.Decoding.Mapping;

internal enum StepKind
{
    Key,
    Index,
    EveryKey,
    EveryItem,

    /// <summary>The item of an array that has a certain value under a certain key.</summary>
    Match,
}

internal readonly record struct PathStep(StepKind Kind, string Key = "", int Index = 0, string Value = "")
{
    public bool Repeats => Kind is StepKind.EveryKey or StepKind.EveryItem;
}

/// <summary>The way to a field: <c>data.p</c>, <c>values[].v</c>, <c>Payload.*.Value</c>, <c>bids[0][0]</c>, <c>attributes[key=host].value</c>.</summary>
internal sealed partial record FieldPath(string Text, IReadOnlyList<PathStep> Steps)
{
    public bool Repeats => Steps.Any(step => step.Repeats);

    /// <summary>The steps up to the last <c>[]</c> or <c>*</c>: the field occurs once for each thing they lead to.</summary>
    public IEnumerable<PathStep> RepeatedPart => Steps.Reverse().SkipWhile(step => !step.Repeats).Reverse();

    public static FieldPath OfKey(string key) => new(key, [new PathStep(StepKind.Key, key)]);

    public static FieldPath Parse(string text, Setting place)
    {
        var match = Pattern().Match(text.StartsWith("$.", StringComparison.Ordinal) ? text[2..] : text);
        return match.Success && match.Groups["step"].Captures is { Count: <= MessageLimits.Depth } steps
            ? new FieldPath(text, [.. steps.Select(step => StepOf(step.Value))])
            : throw place.Error($"{Excerpt.Of(text)} is not a path. "
                + @"Write it like price, data.p, values[].v, bids[0][0], tags[key=host].value or fields.*, with \ before a . [ or * that is part of a key.");
    }

    /// <summary>Whether each occurrence of <paramref name="value"/> has at most one of this field, beside or above it.</summary>
    public bool Accompanies(FieldPath value) => RepeatedPart.SequenceEqual(value.Steps.Take(RepeatedPart.Count()));

    private static PathStep StepOf(string text) => text switch
    {
        "*" => new(StepKind.EveryKey),
        "[]" or "[*]" => new(StepKind.EveryItem),
        ['[', .. var test, ']'] when test.Split('=', 2) is [var key, var value] => new(StepKind.Match, key, Value: value),
        ['[', .. var index, ']'] => new(StepKind.Index, Index: int.Parse(index, CultureInfo.InvariantCulture)),
        _ => new(StepKind.Key, Escape().Replace(text, "$1")),
    };

    [GeneratedRegex(@"^(?:(?:^|(?<!^)\.)(?<step>(?>(?:\\.|[^.\[\\])+))|(?<step>\[(?:[0-9]{1,6}|\*|[^\]=]+=[^\]]*)?\]))+\z")]
    private static partial Regex Pattern();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escape();
}
