using Monitor.Host.Decoding.Connect;
using Monitor.Host.Decoding.Mapping;
using Monitor.Host.Decoding.Times;
using Monitor.Host.Decoding.Values;

namespace Monitor.Host.Decoding.Json;

/// <summary>Makes readings of the fields found in a record.</summary>
internal sealed class ReadingAssembler(FieldMapping mapping, PathNode root, FoundFields found)
{
    private readonly ValueField[] values = [.. mapping.Values.Select(path => new ValueField(path, root.Add(path), mapping))];
    private readonly bool hasRepeatedValues = mapping.Values.Any(path => path.Repeats);
    private readonly PathNode time = root.Add(mapping.Time);
    private readonly PathNode? quality = mapping.Quality is { } path ? root.Add(path) : null;
    private readonly AllowedValues goodQuality = new(mapping.GoodQuality, ignoreCase: true);
    private readonly (PathNode Field, AllowedValues Allowed)[] filters =
        [.. mapping.Where.Select(filter => (root.Add(filter.Field), new AllowedValues(filter.Allowed, ignoreCase: false)))];

    private readonly (string Text, PathNode? Field)[] nameParts =
        [.. (mapping.Series ?? [FieldMapping.DefaultSeries]).Select(part => (part.Text, part.Steps.Count > 0 ? root.Add(part) : null))];

    private readonly string noValue = $"no field {string.Join(" or ", mapping.Values.Take(3).Select(value => Excerpt.Of(value.Text)))}";
    private readonly SeriesName name = new();
    private readonly MessageClock clock = new(mapping);
    private readonly PathNode? schema = ConnectSchemas.MayDescribe(mapping) ? root.Add(ConnectSchemas.Path) : null;
    private readonly ConnectSchemas schemas = new();
    private readonly ConnectDecimal connectDecimal = new();

    public void Deliver(in RawMessage message, IReadingReceiver receiver)
    {
        bool accountedFor = found.SawEmptyBatch || found.Count == 0;
        for (int item = 0; item < found.Count; item++)
        {
            accountedFor |= DeliverItem(item, message, receiver);
        }

        if (!accountedFor && Passes(0, message.Value))
        {
            receiver.Reject(RejectReason.MissingField, noValue);
        }
    }

    // Of several value fields a record may bring any: sources that report by exception send only what has changed.
    private bool DeliverItem(int item, in RawMessage message, IReadingReceiver receiver)
    {
        bool expected = false, present = false;
        foreach (var field in values)
        {
            if (field.Node.Owner != found[item].Owner)
            {
                continue;
            }

            if ((filters.Length > 0 && !Passes(item, message.Value)) || (quality is not null && !HasGoodQuality(item, quality, message.Value, receiver)))
            {
                return true;
            }

            var token = found.Get(item, field.Node);
            var text = found.TextOf(token, message.Value);
            bool isDecimal = schema is not null && token.Kind is TokenKind.Text or TokenKind.Container && TryDecimal(item, field, token, message.Value, ref text);
            expected |= !field.TakesAnyNumber && (field.Node.Owner != root || !hasRepeatedValues);
            if (token.Kind != TokenKind.Absent && (!field.TakesAnyNumber || token.Kind == TokenKind.Number || isDecimal || (!mapping.IsTyped && PlainNumber.TryParse(text, out _))))
            {
                present = true;
                if (field.Reader.TryRead(text, receiver, out double value) && TryTime(item, message, receiver, out var when) && TryName(item, message, receiver))
                {
                    name.Append(field.Suffix);
                    name.Deliver(value, when, receiver);
                }
            }
        }

        if (expected && !present)
        {
            receiver.Reject(RejectReason.MissingField, noValue);
        }

        return expected || present;
    }

    private bool TryDecimal(int item, ValueField field, Token token, ReadOnlySpan<byte> record, scoped ref ReadOnlySpan<byte> text)
    {
        if (TypeOf(item, field.Path, record) is not { IsDecimal: true } type)
        {
            return false;
        }

        text = token.Kind == TokenKind.Text ? connectDecimal.Spell(found.TextOf(token, record), type.Scale) : connectDecimal.SpellWithScale(record[token.Start..]);
        return true;
    }

    private ConnectType? TypeOf(int item, FieldPath path, ReadOnlySpan<byte> record) => found.Get(item, schema!) is { Kind: TokenKind.Container } token
        ? schemas.At(record[token.Start..]).Find(path, found.TextOf(found[item].Key, record))
        : null;

    private bool Passes(int item, ReadOnlySpan<byte> record)
    {
        foreach (var (field, allowed) in filters)
        {
            var token = found.Get(item, field);
            if (!allowed.Contains(token.Kind, found.TextOf(token, record)))
            {
                return false;
            }
        }

        return true;
    }

    // OPC UA leaves the status out when it is good.
    private bool HasGoodQuality(int item, PathNode field, ReadOnlySpan<byte> record, IReadingReceiver receiver)
    {
        var token = found.Get(item, field);
        if (token.Kind is TokenKind.Absent or TokenKind.Null || goodQuality.Contains(token.Kind, found.TextOf(token, record)))
        {
            return true;
        }

        receiver.Reject(RejectReason.BadQuality, $"the quality is {Excerpt.Of(found.TextOf(token, record))}");
        return false;
    }

    private bool TryTime(int item, in RawMessage message, IReadingReceiver receiver, out DateTime? when)
    {
        when = message.Timestamp;
        var token = found.Get(item, time);
        if (token.Kind is TokenKind.Absent or TokenKind.Null)
        {
            clock.WarnOfAbsence(receiver);
            return true;
        }

        var type = schema is null ? null : TypeOf(item, mapping.Time, message.Value);
        var unit = mapping.TimeUnit != TimeUnit.Auto ? mapping.TimeUnit : type?.Unit ?? TimeUnit.Auto;
        bool read = clock.TryRead(found.TextOf(token, message.Value), unit, type?.IsWallClock == true, message.Timestamp, receiver, out var moment);
        when = moment;
        return read;
    }

    private bool TryName(int item, in RawMessage message, IReadingReceiver receiver)
    {
        name.Clear();
        foreach (var (text, field) in nameParts)
        {
            var token = field is null ? default : found.Get(item, field);
            if (token.Length > 0 && token.Kind != TokenKind.Container)
            {
                name.Append(found.TextOf(token, message.Value));
            }
            else if (token.Kind is TokenKind.Text or TokenKind.Null && nameParts.Length > 1)
            {
                name.AppendEmpty();
            }
            else if (text == FieldMapping.RecordTopic)
            {
                name.AppendTopic(message);
            }
            else if ((mapping.Series is null && token.Kind != TokenKind.Container) || (text == FieldMapping.RecordKey && !message.Key.IsEmpty))
            {
                name.AppendKeyOrTopic(message);
            }
            else
            {
                receiver.Reject(RejectReason.MissingField, field is null ? "the record has no key" : $"no field {Excerpt.Of(text)} to name the series");
                return false;
            }
        }

        if (found[item].Parent != FoundFields.NoParent)
        {
            AppendKeys(item, message.Value);
        }

        return true;
    }

    private void AppendKeys(int item, ReadOnlySpan<byte> record)
    {
        if (found[item].Parent != FoundFields.NoParent)
        {
            AppendKeys(found[item].Parent, record);
            name.Append(found.TextOf(found[item].Key, record));
        }
    }
}
