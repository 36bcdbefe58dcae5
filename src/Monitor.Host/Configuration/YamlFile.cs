using Monitor.Sinks.Events;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Monitor.Host.Configuration;

/// <summary>Reads a YAML file into settings that know their lines.</summary>
internal sealed class YamlFile
{
    private const int MaxLength = 1 << 20;
    private const int MaxDepth = 32;

    private readonly string source;
    private readonly EnvironmentReferences references;
    private readonly Parser parser;
    private readonly Dictionary<AnchorName, List<ParsingEvent>> anchors = [];
    private int eventsLeft = MaxLength;

    private YamlFile(string yaml, string source, Func<string, string?> environment)
    {
        this.source = source;
        references = new EnvironmentReferences(environment);
        parser = new Parser(new StringReader(references.Mask(yaml)));
    }

    public static Section Load(string path)
    {
        try
        {
            using var reader = path == "-" ? new StreamReader(Console.OpenStandardInput()) : new StreamReader(path);
            char[] text = new char[MaxLength + 1];
            int length = reader.ReadBlock(text);
            return length <= MaxLength
                ? Parse(new string(text, 0, length), path == "-" ? "standard input" : path, Environment.GetEnvironmentVariable)
                : throw new UsageException($"{path}: a configuration may have at most 1 MB.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new UsageException($"{path}: {(error is FileNotFoundException or DirectoryNotFoundException ? "there is no such file." : error.Message)}");
        }
    }

    public static Section Parse(string yaml, string source = "configuration", Func<string, string?>? environment = null)
    {
        var file = new YamlFile(yaml, source, environment ?? (_ => null));
        try
        {
            return file.ReadDocument();
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException or ArgumentException)
        {
            long line = (error as YamlException)?.Start.Line ?? file.parser.Current?.End.Line ?? 1;
            if (error.Message.Contains(" tab", StringComparison.Ordinal))
            {
                // The parser names the line on which the value before the tab began.
                line = Math.Max(line, 1 + Array.FindIndex(yaml.Split('\n'), (int)line - 1, text => text.TrimStart(' ').StartsWith('\t')));
            }

            throw new UsageException($"{source}, line {line}: this is not valid YAML. {(error as YamlException)?.Message}".TrimEnd());
        }
    }

    private Section ReadDocument()
    {
        parser.Consume<StreamStart>();
        if (!parser.TryConsume<DocumentStart>(out _))
        {
            return new Section(source);
        }

        List<ParsingEvent> events = [];
        CollectNode(events, 0);
        parser.Consume<DocumentEnd>();
        if (parser.Accept<DocumentStart>(out var second))
        {
            throw new UsageException($"{PlaceOf(second, "")}: a configuration is one YAML document.");
        }

        return Build(new Queue<ParsingEvent>(events), "", events[0])?.Section() ?? new Section(source);
    }

    // Aliases are copied out, within limits that stop a small file from unfolding into a huge one.
    private void CollectNode(List<ParsingEvent> events, int depth)
    {
        int start = events.Count;
        var first = parser.Consume<ParsingEvent>();
        events.AddRange(first is AnchorAlias alias
            ? anchors.GetValueOrDefault(alias.Value) ?? throw new UsageException($"{PlaceOf(first, "")}: this alias has no anchor before it.")
            : [first]);
        eventsLeft -= events.Count - start;
        if (depth > MaxDepth || eventsLeft < 0)
        {
            throw new UsageException($"{PlaceOf(first, "")}: the configuration is nested too deeply.");
        }

        if (first.NestingIncrease > 0)
        {
            while (parser.Current is not (MappingEnd or SequenceEnd))
            {
                CollectNode(events, depth + 1);
            }

            events.Add(parser.Consume<ParsingEvent>());
        }

        if (first is NodeEvent { Anchor.IsEmpty: false } anchored)
        {
            anchors[anchored.Anchor] = events[start..];
        }
    }

    private Setting? Build(Queue<ParsingEvent> events, string path, ParsingEvent at)
    {
        string place = PlaceOf(at, path);
        switch (events.Dequeue())
        {
            case Scalar { Style: ScalarStyle.Plain, Value: "" or "~" }:
                return null;
            case Scalar scalar:
                return new Setting(place, references.Expand(scalar.Value, place), references.Unmask(scalar.Value));
            case SequenceStart:
                List<Setting> items = [];
                while (events.Peek() is not SequenceEnd and var item)
                {
                    items.Add(Build(events, $"{path}[{items.Count}]", item) ?? throw new UsageException($"{PlaceOf(item, path)}: an item is empty."));
                }

                events.Dequeue();
                return new Setting(place, items);
            default:
                return new Setting(place, BuildSection(events, path, place));
        }
    }

    private Section BuildSection(Queue<ParsingEvent> events, string path, string place)
    {
        var section = new Section(place);
        HashSet<string> keys = [];
        while (events.Dequeue() is not MappingEnd and var next)
        {
            string key = next is Scalar name ? references.Unmask(name.Value) : throw new UsageException($"{PlaceOf(next, path)}: a key must be plain text.");
            string keyPath = path.Length == 0 ? key : $"{path}.{key}";
            if (!keys.Add(key))
            {
                throw new UsageException($"{PlaceOf(next, keyPath)}: the key is given twice.");
            }

            section.Set(key, Build(events, keyPath, next) ?? Setting.Blank(PlaceOf(next, keyPath)));
        }

        return section;
    }

    private string PlaceOf(ParsingEvent at, string path) =>
        $"{source}, line {at.Start.Line}" + (path.Length == 0 ? "" : $": {Spelling.Printable(path)}");
}
