using System.Buffers;
using System.Text;
using Monitor.Host.Decoding.Json;
using Monitor.Host.Decoding.Mapping;
using Monitor.Host.Decoding.Values;

namespace Monitor.Host.Decoding.Lines;

/// <summary>
/// Influx line protocol, as the fields <c>measurement</c>, <c>tags</c>, <c>fields</c> and <c>time</c>, and <c>series</c> for the measurement with its tags' values.
/// </summary>
internal sealed class InfluxLine(FieldMapping mapping) : ILineFormat
{
    private readonly ArrayBufferWriter<byte> word = new();
    private readonly InfluxNames names = new();
    private readonly bool needsName = mapping.Paths.Any(path => path.Steps is [{ Key: "series" }]);
    private readonly bool needsTags = mapping.Paths.Any(path => path.Steps is [{ Key: "measurement" or "tags" or "" }, ..]);

    public Quoting Quoting => new(Before: (byte)'=', After: (byte)',', Escape: (byte)'\\');

    public static FieldMapping WithDefaults(FieldMapping mapping) =>
        mapping with { IsTyped = true, Values = [new FieldPath("fields.*", [new PathStep(StepKind.Key, "fields"), new PathStep(StepKind.EveryKey)])] };

    public string? Rewrite(ReadOnlySpan<byte> line, JsonText json, IReadingReceiver receiver)
    {
        if (line[0] == '#')
        {
            return null;
        }

        names.Begin(Word(ref line, ", "u8));
        json.Raw("{"u8);
        if (needsTags)
        {
            json.Key("measurement"u8);
            json.Text(word.WrittenSpan);
            json.Raw(",\"tags\":{"u8);
        }

        if (word.WrittenCount == 0 || !TryTags(ref line, needsTags ? json : null) || line.IsEmpty)
        {
            return "not line protocol, which has a measurement, perhaps tags, a space and fields";
        }

        json.Raw(needsTags ? "},\"fields\":{"u8 : "\"fields\":{"u8);
        do
        {
            line = line[1..].TrimStart((byte)' ');
            if (!TryKey(ref line, json) || !TryFieldValue(ref line, json))
            {
                return "a field is not a name, = and a number, a truth value or a quoted text";
            }
        }
        while (line is [(byte)',', ..]);

        json.Raw("}"u8);
        if (needsName)
        {
            json.Key("series"u8);
            json.Text(names.Finish(receiver));
        }

        if (!line.IsEmpty)
        {
            json.Key("time"u8);
            json.Text(line.TrimStart((byte)' '));
        }

        json.Raw("}"u8);
        return null;
    }

    private bool TryTags(ref ReadOnlySpan<byte> line, JsonText? json)
    {
        while (line is [(byte)',', ..])
        {
            line = line[1..];
            if (!TryKey(ref line, json))
            {
                return false;
            }

            names.AddKey(word.WrittenSpan);
            names.AddValue(Word(ref line, ", "u8));
            json?.Text(word.WrittenSpan);
        }

        return true;
    }

    private bool TryKey(ref ReadOnlySpan<byte> line, JsonText? json)
    {
        var key = Word(ref line, "=, "u8);
        json?.Key(key);
        bool isKey = !key.IsEmpty && line is [(byte)'=', ..];
        line = line[(isKey ? 1 : 0)..];
        return isKey;
    }

    private bool TryFieldValue(ref ReadOnlySpan<byte> line, JsonText json)
    {
        if (line is [(byte)'"', ..])
        {
            line = line[1..];
            json.Text(Word(ref line, "\""u8, escaped: "\"\\"u8));
            bool isClosed = line is [_] or [_, (byte)',' or (byte)' ', ..];
            line = line[(isClosed ? 1 : 0)..];
            return isClosed;
        }

        var text = Word(ref line, ", "u8);
        bool isTrue = text is [(byte)'t' or (byte)'T'] || Ascii.EqualsIgnoreCase(text, "true"u8);
        if (isTrue || text is [(byte)'f' or (byte)'F'] || Ascii.EqualsIgnoreCase(text, "false"u8))
        {
            json.Raw(isTrue ? "true"u8 : "false"u8);
            return true;
        }

        text = text is [.. var digits, (byte)'i' or (byte)'u'] ? digits : text;
        if (!PlainNumber.TryParse(text, out double number))
        {
            return false;
        }

        json.Number(text, number);
        return true;
    }

    // Takes the text up to the first of these ends that has no backslash before it.
    private ReadOnlySpan<byte> Word(scoped ref ReadOnlySpan<byte> line, scoped ReadOnlySpan<byte> ends, scoped ReadOnlySpan<byte> escaped = default)
    {
        escaped = escaped.IsEmpty ? "=, "u8 : escaped;
        word.ResetWrittenCount();
        var room = word.GetSpan(line.Length);
        int at = 0, length = 0;
        for (; at < line.Length && !ends.Contains(line[at]); at++)
        {
            at += line[at] == '\\' && at + 1 < line.Length && escaped.Contains(line[at + 1]) ? 1 : 0;
            room[length++] = line[at];
        }

        word.Advance(length);
        line = line[at..];
        return word.WrittenSpan;
    }
}
