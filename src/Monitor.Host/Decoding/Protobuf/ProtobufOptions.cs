using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;
using Monitor.Host.Configuration;
using Monitor.Sinks.Events;

namespace Monitor.Host.Decoding.Protobuf;

/// <summary>The type of a monitor's Protobuf records, from a descriptor set as <c>protoc</c> writes it.</summary>
internal sealed record ProtobufOptions(MessageDescriptor Message)
{
    private const int LargestSet = 16 << 20;
    private const string HowToMake = "Make it with: protoc --include_imports --descriptor_set_out=FILE your.proto";

    private static readonly FileDescriptor[] WellKnown =
    [
        TimestampReflection.Descriptor, DurationReflection.Descriptor, WrappersReflection.Descriptor, StructReflection.Descriptor,
        AnyReflection.Descriptor, EmptyReflection.Descriptor, FieldMaskReflection.Descriptor, DescriptorReflection.Descriptor,
    ];

    public static ProtobufOptions Read(Section monitor)
    {
        var name = monitor["message_type"];
        var files = Load(monitor.Required("descriptor_set"));
        List<MessageDescriptor> all = [.. files.Reverse().SelectMany(file => file.MessageTypes).SelectMany(WithNested)];
        if (name is null)
        {
            // protoc writes a file after those that it imports.
            return files is [.., { MessageTypes: [var only] }] ? new ProtobufOptions(only) : throw monitor.Error(
                $"'message_type' is missing. The descriptor set has {(all.Count == 0 ? "none" : string.Join(", ", all.Take(5).Select(type => Excerpt.Of(type.FullName))))}.");
        }

        var found = all.Find(type => type.FullName == name.Text()) ?? (all.FindAll(type => type.Name == name.Text()) is [var sole] ? sole : null);
        return new ProtobufOptions(found
            ?? throw name.Error($"the descriptor set has no message {Excerpt.Of(name.Text())}. {Nearest.Hint(name.Text(), all.ConvertAll(type => type.FullName))}"));
    }

    private static IEnumerable<MessageDescriptor> WithNested(MessageDescriptor type) => type.NestedTypes.SelectMany(WithNested).Prepend(type);

    private static IReadOnlyList<FileDescriptor> Load(Setting path)
    {
        try
        {
            using var stream = File.OpenRead(path.Text());
            var files = stream.Length <= LargestSet ? FileDescriptorSet.Parser.ParseFrom(stream).File : throw path.Error("a descriptor set may have at most 16 MB.");
            return files.Count > 0 ? FileDescriptor.BuildFromByteStrings(ImportsFirst(files, path)) : throw path.Error($"the file describes nothing. {HowToMake}");
        }
        catch (Exception fault) when (fault is InvalidProtocolBufferException or DescriptorValidationException or ArgumentException or InvalidOperationException)
        {
            throw path.Error($"this is not a descriptor set. {HowToMake}");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            throw path.Error(fault is FileNotFoundException or DirectoryNotFoundException ? $"there is no file {Excerpt.Of(path.Text())}." : Spelling.Printable(fault.Message));
        }
    }

    private static List<ByteString> ImportsFirst(IList<FileDescriptorProto> files, Setting path)
    {
        var byName = files.Concat(WellKnown.Select(file => file.ToProto())).DistinctBy(file => file.Name).ToDictionary(file => file.Name);
        HashSet<string> seen = [];
        List<ByteString> ordered = [];
        void Add(string name, int depth)
        {
            if (depth < 100 && seen.Add(name))
            {
                var file = byName.GetValueOrDefault(name) ?? throw path.Error($"the set lacks {Excerpt.Of(name)}, which it imports. {HowToMake}");
                file.Dependency.ToList().ForEach(import => Add(import, depth + 1));
                ordered.Add(file.ToByteString());
            }
        }

        files.ToList().ForEach(file => Add(file.Name, 0));
        return ordered;
    }
}
