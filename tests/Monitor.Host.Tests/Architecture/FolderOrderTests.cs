using System.Reflection;
using System.Text.RegularExpressions;
using Monitor.Detectors.Retrospective;
using Monitor.Host.Commands;
using Monitor.Tests;

namespace Monitor.Host.Tests.Architecture;

/// <summary>Holds the code to each table of docs/architecture.md that is headed "Folder of ...". Files outside any folder are free.</summary>
public sealed partial class FolderOrderTests
{
    private const string Host = "the host";

    private static readonly Dictionary<string, List<string>> Orders = FolderTable().Matches(File.ReadAllText(Repository.PathOf("docs/architecture.md")).ReplaceLineEndings("\n")).ToDictionary(
        table => table.Groups["place"].Value,
        table => table.Groups["cell"].Captures.SelectMany(cell => cell.Value.Split('`').Where((_, i) => i % 2 == 1)).ToList());

    public static TheoryData<string> Places => [.. Orders.Keys.Union([Host, "Retrospective"])];

    [Theory]
    [MemberData(nameof(Places))]
    public void The_table_lists_every_folder(string place) =>
        Assert.Equal(Declarations(place).Select(type => type.Folder).Distinct().Order(), Orders[place].Order());

    [Theory]
    [MemberData(nameof(Places))]
    public void A_folder_uses_only_those_after_it(string place) => Assert.Equal("", string.Join('\n', UsesAgainst(Orders[place], place)));

    [Fact]
    public void A_use_against_the_order_is_found() =>
        Assert.Contains("Commands/CommandLine uses Configuration/UsageException", UsesAgainst([.. Orders[Host].AsEnumerable().Reverse()], Host));

    private static IEnumerable<string> UsesAgainst(List<string> order, string place)
    {
        var folders = Declarations(place).DistinctBy(type => type.Name).ToDictionary(type => type.Name, type => type.Folder);
        string? FolderOf(Type type) => folders.GetValueOrDefault($"{type.Namespace}.{type.Name.Split('`')[0]}");
        return (
            from type in AssemblyOf(place).GetTypes()
            let user = TypeUses.Outermost(type)
            where FolderOf(user) is not null
            from used in TypeUses.Of(type)
            where FolderOf(used) is { } folder && order.IndexOf(folder) < order.IndexOf(FolderOf(user)!)
            select $"{FolderOf(user)}/{user.Name} uses {FolderOf(used)}/{used.Name}").Distinct();
    }

    private static Assembly AssemblyOf(string place) => (place == Host ? typeof(CommandLine) : typeof(ChangeTest)).Assembly;

    private static IEnumerable<(string Name, string Folder)> Declarations(string place) =>
        from folder in new DirectoryInfo(Repository.PathOf(place == Host ? "src/Monitor.Host" : $"src/Monitor.Detectors/{place}")).GetDirectories()
        from file in folder.GetFiles("*.cs", SearchOption.AllDirectories)
        let source = File.ReadAllText(file.FullName)
        from type in TypeDeclaration().Matches(source)
        select ($"{NamespaceDeclaration().Match(source).Groups[1]}.{type.Groups[1]}", folder.Name);

    [GeneratedRegex(@"^\| [Ff]older of `?(?<place>[^|`]+?)`? \|.*\n(\|(?<cell>[^|]*)\|.*\n)+", RegexOptions.Multiline)]
    private static partial Regex FolderTable();

    [GeneratedRegex(@"^(?:public|internal) (?:[a-z]+ )*(?:class|struct|record|enum|interface) (\w+)", RegexOptions.Multiline)]
    private static partial Regex TypeDeclaration();

    [GeneratedRegex(@"^namespace ([\w.]+)", RegexOptions.Multiline)]
    private static partial Regex NamespaceDeclaration();
}
