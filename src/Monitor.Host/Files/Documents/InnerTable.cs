using System.Text.Json;
using Monitor.Host.Decoding.Values;
using Monitor.Host.Files.Cells;
using Monitor.Host.Files.Layout;
using Row = System.Collections.Generic.List<(string Key, System.Text.Json.JsonElement Value)>;

namespace Monitor.Host.Files.Documents;

/// <summary>Rows within a JSON document, in one of the shapes that programs give a table.</summary>
/// <param name="Count">How many there are.</param>
/// <param name="Rows">Each row's keys and values.</param>
/// <param name="Name">What tells these rows from others of the same shape; empty if nothing does.</param>
internal sealed record InnerTable(int Count, IEnumerable<Row> Rows, string Name = "")
{
    private const string TimeKey = "time";
    private const string ValueKey = "value";

    public string Shape => string.Join('\0', Rows.First().Select(cell => cell.Key).Order());

    public bool HasTime => Rows.First().Exists(cell => IsTime(cell.Value.ToString()));

    public static bool IsTime(string text) => text.Length is > 0 and < 80 && (CellKinds.Of(text) == CellKind.Date
        || (PlainNumber.TryParse(text, out double count) && EpochTime.TryConvert(count, TimeUnit.Auto, out var time) && EpochTime.IsPlausible(time.Ticks)));

    public static bool IsScalar(JsonElement value) => value.ValueKind is not (JsonValueKind.Object or JsonValueKind.Array);

    /// <summary>A row for each item of a list of objects or of lists. The latter may have names beside them, and an index.</summary>
    public static InnerTable? OfList(JsonElement list, JsonElement owner)
    {
        if (list.GetArrayLength() == 0 || IsScalar(list[0]))
        {
            return null;
        }

        string[] names = [.. Beside(owner, "columns", "column_names")
            .Select(name => name.ValueKind == JsonValueKind.Object && name.TryGetProperty("name", out var inner) ? inner.ToString() : name.ToString())];
        names = names.Length == 0 && list[0].ValueKind == JsonValueKind.Array ? NamesOfPair([.. list[0].EnumerateArray().Take(3)]) : names;
        var rows = list.EnumerateArray().Select(item => CellsOf(item, names));
        var index = Beside(owner, "index");
        return new InnerTable(list.GetArrayLength(), index.Count == list.GetArrayLength() && IsTime(index[0].ToString())
            ? rows.Zip(index, (row, time) => row.Prepend((TimeKey, time)).ToList()) : rows);
    }

    /// <summary>Lists of one length side by side, each a column.</summary>
    public static InnerTable? OfColumns(JsonElement owner)
    {
        var lists = owner.EnumerateObject().Where(member => member.Value.ValueKind == JsonValueKind.Array && member.Value.GetArrayLength() > 1 && IsScalar(member.Value[0])).ToList();
        int count = lists.Select(list => list.Value.GetArrayLength()).DefaultIfEmpty().Max();
        var columns = lists.Where(list => list.Value.GetArrayLength() == count).Select(list => (list.Name, Items: list.Value.EnumerateArray().ToList())).ToList();
        return columns.Exists(column => column.Items.Exists(item => CellKinds.Of(item.ToString()) == CellKind.Number))
            ? new InnerTable(count, Enumerable.Range(0, count).Select(row => columns.ConvertAll(column => (column.Name, column.Items[row]))))
            : null;
    }

    /// <summary>An object whose keys are times or row numbers; or, as pandas writes a table, one such object for each column.</summary>
    public static InnerTable? OfKeyed(JsonElement owner)
    {
        if (IsKeyed(owner))
        {
            return new InnerTable(owner.GetPropertyCount(), owner.EnumerateObject().Select(member => Label(member.Name).Concat(CellsOf(member.Value, [])).ToList()));
        }

        var columns = owner.EnumerateObject().Where(member => IsKeyed(member.Value) && IsScalar(member.Value.EnumerateObject().First().Value));
        var rows = columns.SelectMany(column => column.Value.EnumerateObject().Select(cell => (cell.Name, Cell: (column.Name, cell.Value)))).ToLookup(entry => entry.Name, entry => entry.Cell);
        return rows.Count == 0 ? null : new InnerTable(rows.Count,
            rows.Select(row => (row.Any(cell => cell.Name == TimeKey) ? [] : Label(row.Key)).Concat(row).ToList()));
    }

    private static string[] NamesOfPair(JsonElement[] cells) =>
        cells is [var first, var second] && IsTime(first.ToString()) != IsTime(second.ToString()) ? IsTime(first.ToString()) ? [TimeKey, ValueKey] : [ValueKey, TimeKey] : [];

    private static bool IsKeyed(JsonElement value) => value.ValueKind == JsonValueKind.Object && value.GetPropertyCount() > 1
        && value.EnumerateObject().Take(10).All(member => member.Name.Length > 0 && (member.Name.TrimStart('-').All(char.IsAsciiDigit) || IsTime(member.Name)));

    private static Row Label(string key) => key.Length > 7 || IsTime(key) ? [(TimeKey, JsonElement.Parse($"\"{JsonEncodedText.Encode(key)}\""))] : [];

    private static Row CellsOf(JsonElement item, string[] names) => item.ValueKind switch
    {
        JsonValueKind.Object => [.. item.EnumerateObject().Select(member => (member.Name, member.Value))],
        JsonValueKind.Array => [.. item.EnumerateArray().Select((cell, index) => (names.Length == item.GetArrayLength() ? names[index] : Column.NameAt(index), cell))],
        _ => [(ValueKey, item)],
    };

    private static List<JsonElement> Beside(JsonElement owner, params string[] keys) => owner.ValueKind != JsonValueKind.Object ? []
        : [.. owner.EnumerateObject().Where(member => keys.Contains(member.Name) && member.Value.ValueKind == JsonValueKind.Array)
            .Take(1).SelectMany(member => member.Value.EnumerateArray())];
}
