using System.Globalization;
using System.Text.Json;
using Monitor.Detectors.Streaming;
using Monitor.Sinks.Events;

namespace Monitor.Host.Upsets;

/// <summary>What an upset's event says of its members. Both parts have a bounded length, however large the upset is.</summary>
internal static class UpsetText
{
    public const int MostListed = 500;

    // An event must fit into the longest line that the file sink reads back.
    private const int MostListedBytes = 48_000;
    private const int BytesBesideAName = 52;
    private const int FirstNamed = 3;
    private const int LongestName = 80;

    /// <param name="members">The earliest start first.</param>
    /// <param name="seriesCount">How many series they belong to.</param>
    public static string Explain(IReadOnlyList<Member> members, int seriesCount)
    {
        var names = members.Select(member => member.Series).Distinct().Take(FirstNamed).Select(Shortened).ToList();
        string onset = MovedTogether(members)
            ? $"Several moved at once, among them {names[0]} and {names[1]}"
            : $"The first to move was {names[0]}, then {string.Join(" and ", names.Skip(1))}";
        string text = string.Create(CultureInfo.InvariantCulture, $"{seriesCount:N0} series have paged. {onset}");
        if (Largest(members) is not { Size: { } size } largest)
        {
            return text;
        }

        string way = largest.Alarm.Change.Direction == ChangeDirection.Down ? "fell" : "rose";
        return $"{text}. The largest change is in {Shortened(largest.Series)}, whose spread {way} by a factor of {Spelling.Figure(size)}";
    }

    /// <summary>Whether the earliest start is shared, so that no one series was first.</summary>
    public static bool MovedTogether(IReadOnlyList<Member> members) =>
        members.TakeWhile(member => member.StartedAt == members[0].StartedAt).Any(member => member.Series != members[0].Series);

    public static Member? Largest(IEnumerable<Member> members) => members.Where(member => member.Size is not null).MaxBy(member => member.Size);

    public static List<UpsetMember> Listed(IReadOnlyList<Member> members)
    {
        List<UpsetMember> listed = [];
        int bytes = 0;
        foreach (var member in members.Take(MostListed))
        {
            bytes += BytesBesideAName + JsonEncodedText.Encode(member.Series).EncodedUtf8Bytes.Length;
            if (bytes > MostListedBytes)
            {
                break;
            }

            listed.Add(new UpsetMember(member.Series, member.Incident));
        }

        return listed;
    }

    // Long names tend to differ at their ends.
    private static string Shortened(string name)
    {
        if (name.Length <= LongestName)
        {
            return name;
        }

        string end = name[^LongestName..];
        return "…" + (char.IsLowSurrogate(end[0]) ? end[1..] : end);
    }
}
