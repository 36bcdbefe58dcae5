using Monitor.Host.Configuration;
using Monitor.Host.Decoding;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Monitors;

/// <summary>What someone has asked for a monitor's series. Its times are the clock's, and were read once.</summary>
/// <param name="Id">A partition that meets it again does not take it twice.</param>
/// <param name="Kind">What to do.</param>
/// <param name="Monitor">The monitor's name.</param>
/// <param name="Series">A name or a pattern. Null is every series whose mute has run out.</param>
/// <param name="Time">When it was asked for.</param>
internal sealed record OperatorAction(Guid Id, ActionKind Kind, string Monitor, string? Series, DateTime Time)
{
    public const int LongestComment = 500;

    // The byte that says how the series are chosen. Before format 4 it was false or true.
    private const byte ByPattern = 0;
    private const byte ByName = 1;
    private const byte ByList = 2;

    private static readonly TimeSpan LongestMute = TimeSpan.FromDays(365.25);

    /// <summary>Whether <see cref="Series"/> is one name, even if it holds <c>*</c> or <c>?</c>.</summary>
    public bool IsExact { get; init; }

    /// <summary>The names of an upset's series. <see cref="Series"/> then only describes them.</summary>
    public IReadOnlyList<string>? Listed { get; init; }

    /// <summary>The end of a mute.</summary>
    public DateTime? Until { get; init; }

    public string Comment { get; init; } = "";

    /// <exception cref="UsageException">The request is faulty.</exception>
    public static OperatorAction Read(Section request, DateTime now)
    {
        var (kind, monitor, series) = (request.Required("action").Choice<ActionKind>(), request.Required("monitor"), request.Required("series"));
        var (length, comment, exact) = (request["for"], request["comment"], request["exact"]);
        request.RefuseUnknownKeys();
        if ((kind == ActionKind.Mute) != (length is not null))
        {
            throw length?.Error("only a mute has a length.") ?? request.Error("a mute needs 'for', such as 2h.");
        }

        return new OperatorAction(Guid.NewGuid(), kind, monitor.Text(), Short(series, series.Text(), MessageLimits.NameBytes), now)
        {
            IsExact = exact?.Flag() == true || !series.Text().AsSpan().ContainsAny('*', '?'),
            Until = now + length?.Duration(TimeSpan.FromSeconds(1), LongestMute),
            Comment = comment is null ? "" : Short(comment, comment.AnyText(), LongestComment),
        };
    }

    public static OperatorAction EndOfMutes(string monitor, DateTime now) => new(Guid.NewGuid(), ActionKind.Unmute, monitor, null, now) { Comment = "The mute ran out." };

    public static OperatorAction Restore(BinaryReader reader)
    {
        var action = new OperatorAction(
            new Guid(reader.ReadBytes(16)), (ActionKind)reader.ReadByte(), reader.ReadString(), reader.ReadString() is { Length: > 0 } series ? series : null, reader.ReadTime()!.Value);
        byte choice = reader.ReadByte();
        return action with
        {
            IsExact = choice == ByName,
            Until = reader.ReadTime(),
            Comment = reader.ReadString(),
            Listed = choice == ByList ? reader.ReadList(reader => reader.ReadString()) : null,
        };
    }

    /// <summary>Whether it was asked for a series of this name.</summary>
    public bool Names(string series) => Listed?.Contains(series) ?? (Series is not null && (IsExact ? Series == series : new SeriesPatterns([Series]).Match(series)));

    /// <summary>The series of a table that it reaches.</summary>
    public IReadOnlyList<TrackedSeries> Select(SeriesTable table)
    {
        if (Listed is not null)
        {
            return [.. Listed.Select(table.Find).OfType<TrackedSeries>()];
        }

        if (Series is not null && IsExact)
        {
            return table.Find(Series) is { } one ? [one] : [];
        }

        var pattern = Series is null ? null : new SeriesPatterns([Series]);
        return [.. table.Series.Where(series => pattern?.Match(series.Name) ?? series.MutedUntil <= Time)];
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(Id.ToByteArray());
        writer.Write((byte)Kind);
        writer.Write(Monitor);
        writer.Write(Series ?? "");
        writer.WriteTime(Time);
        writer.Write(Listed is not null ? ByList : IsExact ? ByName : ByPattern);
        writer.WriteTime(Until);
        writer.Write(Comment);
        if (Listed is not null)
        {
            writer.WriteList(Listed, static (writer, name) => writer.Write(name));
        }
    }

    /// <summary>For a log.</summary>
    public override string ToString() => Spelling.Printable(
        $"{Spelling.Of(Kind)}{(Series is null ? "" : $" '{Series}'")} of monitor {Monitor}{(Until is { } end ? $" until {Spelling.Moment(end)}" : "")}"
        + $"{(Comment == "" ? "" : $" (\"{Comment}\")")}");

    private static string Short(Setting setting, string text, int most) => text.Length <= most ? text : throw setting.Error($"this has more than {most} characters.");
}
