using System.Text.Json;
using Monitor.Host.Files.Layout;

namespace Monitor.Host.Files.Documents;

/// <summary>Finds the readings in a JSON document: its largest table, and all others of the same shape.</summary>
internal static class TableSearch
{
    /// <summary>Where there are several documents or tables, texts such as <c>"symbol": "ABC"</c> name them.</summary>
    public static List<InnerTable> In(JsonElement document) => Named(Find(document, default), document, onlyKnownKeys: true);

    private static List<InnerTable> Find(JsonElement value, JsonElement owner) => value.ValueKind switch
    {
        JsonValueKind.Object => InObject(value),
        JsonValueKind.Array => InList(value, owner),
        _ => [],
    };

    private static List<InnerTable> InObject(JsonElement value)
    {
        if (InnerTable.OfKeyed(value) is { } keyed && (keyed.HasTime || keyed.Rows.First().TrueForAll(cell => cell.Value.ValueKind != JsonValueKind.Array)))
        {
            return [keyed];
        }

        List<(string Key, List<InnerTable> Tables)> found = [.. value.EnumerateObject().Select(member => (member.Name, Find(member.Value, value)))];
        var columns = InnerTable.OfColumns(value);
        found.AddRange(columns is null ? [] : [("", [columns])]);
        found.RemoveAll(entry => entry.Tables.Count == 0);

        // A list of times may stand apart from the columns that it belongs to.
        if (columns is { HasTime: true } && found.Find(entry => entry.Tables is [{ HasTime: false } other] && other.Count == columns.Count).Tables is [var rest])
        {
            return [rest with { Rows = columns.Rows.Zip(rest.Rows, (time, values) => time.Concat(values).ToList()) }];
        }

        // Rows of times alone, or of names alone, are the index and the header of a neighbour.
        string? shape = found.Select(entry => entry.Tables).OrderByDescending(tables => tables[0].HasTime && tables[0].Rows.First().Count > 1)
            .ThenByDescending(tables => tables.Sum(table => table.Count)).FirstOrDefault()?[0].Shape;
        found.RemoveAll(entry => entry.Tables[0].Shape != shape);
        return [.. found.SelectMany(entry => entry.Tables.Select(table => found.Count > 1 ? table with { Name = Joined([entry.Key, table.Name]) } : table))];
    }

    // Its items are rows, unless they have no time of their own and hold tables that do, as the series of a query's result.
    private static List<InnerTable> InList(JsonElement list, JsonElement owner)
    {
        if (InnerTable.OfList(list, owner) is not { } rows)
        {
            return [];
        }

        bool isSole = rows.Count == 1;
        return (isSole || !rows.HasTime) && list.EnumerateArray().Take(10).Any(item => Find(item, default) is [var inner, ..] && (inner.HasTime || (isSole && inner.Count > 1)))
            ? [.. list.EnumerateArray().SelectMany(item => Named(Find(item, default), item, onlyKnownKeys: false))]
            : rows.Rows.First().Count > 0 ? [rows] : [];
    }

    private static List<InnerTable> Named(List<InnerTable> tables, JsonElement holder, bool onlyKnownKeys)
    {
        string name = tables.Count == 0 ? "" : Joined(Texts(holder).Where(text => !onlyKnownKeys || NamesSeries(ColumnWords.KeyOf(text.Key))).Select(text => text.Value));
        return tables.ConvertAll(table => table with { Name = Joined([name, table.Name]) });
    }

    private static bool NamesSeries(string key) => ColumnWords.Series.Contains(key) || ColumnWords.Source.Contains(key) || key is "name" or "target";

    private static IEnumerable<(string Key, string Value)> Texts(JsonElement holder) => holder.ValueKind != JsonValueKind.Object ? []
        : holder.EnumerateObject().Take(100).SelectMany(member =>
        InnerTable.IsTime(member.Name) ? []
        : member.Value.ValueKind == JsonValueKind.String || (member.Value.ValueKind == JsonValueKind.Number && (member.Name == "id" || NamesSeries(ColumnWords.KeyOf(member.Name))))
            ? [(member.Name, member.Value.ToString())]
            : Texts(member.Value));

    private static string Joined(IEnumerable<string> parts) => string.Join('.', parts.Where(part => part.Length > 0));
}
