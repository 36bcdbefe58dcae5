using Google.Protobuf;
using Google.Protobuf.Reflection;
using static Google.Protobuf.Reflection.FieldDescriptorProto.Types;
using FieldKind = Google.Protobuf.Reflection.FieldDescriptorProto.Types.Type;

namespace Monitor.Host.Tests.Decoding;

/// <summary>A descriptor set as protoc writes it without the imports, and a way to write messages by hand.</summary>
internal static class PlantSchema
{
    public static byte[] Set { get; } = new FileDescriptorSet
    {
        File =
        {
            new FileDescriptorProto
            {
                Name = "decimal.proto",
                Package = "confluent.type",
                Syntax = "proto3",
                MessageType = { Message("Decimal", Field("value", 1, FieldKind.Bytes), Field("precision", 2, FieldKind.Uint32), Field("scale", 3, FieldKind.Int32)) },
            },
            new FileDescriptorProto { Name = "edge.proto", Package = "edge", MessageType = { Payload() } },
            new FileDescriptorProto
            {
                Name = "plant.proto",
                Package = "plant",
                Syntax = "proto3",
                Dependency = { "google/protobuf/timestamp.proto", "google/protobuf/wrappers.proto", "google/protobuf/struct.proto", "decimal.proto" },
                MessageType = { Reading(), Message("Batch", Field("readings", 1, FieldKind.Message, ".plant.Reading", Label.Repeated), Field("inner", 2, FieldKind.Message, ".plant.Batch")) },
            },
        },
    }.ToByteArray();

    /// <summary>Numbers are doubles, floats or varints by their type; text and bytes have a length.</summary>
    public static byte[] Write(params (int Number, object Value)[] fields)
    {
        using MemoryStream bytes = new();
        using (CodedOutputStream output = new(bytes))
        {
            foreach (var (number, value) in fields)
            {
                (WireFormat.WireType Type, Action Write) field = value switch
                {
                    double real => (WireFormat.WireType.Fixed64, () => output.WriteDouble(real)),
                    float real => (WireFormat.WireType.Fixed32, () => output.WriteFloat(real)),
                    int whole => (WireFormat.WireType.Varint, () => output.WriteInt32(whole)),
                    string text => (WireFormat.WireType.LengthDelimited, () => output.WriteString(text)),
                    _ => (WireFormat.WireType.LengthDelimited, () => output.WriteBytes(ByteString.CopyFrom((byte[])value))),
                };
                output.WriteTag(number, field.Type);
                field.Write();
            }
        }

        return bytes.ToArray();
    }

    private static DescriptorProto Reading()
    {
        var reading = Message(
            "Reading",
            Field("sensor_id", 1, FieldKind.String),
            Field("value", 2, FieldKind.Double),
            Field("time", 3, FieldKind.Message, ".google.protobuf.Timestamp"),
            Field("samples", 4, FieldKind.Sint32, label: Label.Repeated),
            Field("gauges", 5, FieldKind.Message, ".plant.Reading.GaugesEntry", Label.Repeated),
            Field("boxed", 6, FieldKind.Message, ".google.protobuf.FloatValue"),
            Field("quality", 7, FieldKind.Enum, ".plant.Reading.Quality"),
            Field("as_int", 8, FieldKind.Int64),
            Field("as_float", 9, FieldKind.Float),
            Field("price", 10, FieldKind.Message, ".confluent.type.Decimal"),
            Field("extra", 11, FieldKind.Message, ".google.protobuf.Struct"));
        reading.NestedType.Add(Message("GaugesEntry", Field("key", 1, FieldKind.String), Field("value", 2, FieldKind.Double)));
        reading.NestedType[0].Options = new Google.Protobuf.Reflection.MessageOptions { MapEntry = true };
        reading.NestedType.Add(Message("Peak", Field("value", 1, FieldKind.Double)));
        reading.EnumType.Add(new EnumDescriptorProto { Name = "Quality", Value = { new EnumValueDescriptorProto { Name = "GOOD", Number = 0 }, new EnumValueDescriptorProto { Name = "BAD", Number = 1 } } });
        reading.OneofDecl.Add(new OneofDescriptorProto { Name = "either" });
        reading.Field[7].OneofIndex = reading.Field[8].OneofIndex = 0;
        return reading;
    }

    // In proto2, with metrics numbered as Sparkplug B has them, and a group.
    private static DescriptorProto Payload()
    {
        var payload = Message("Payload", Field("metrics", 2, FieldKind.Message, ".edge.Payload.Metric", Label.Repeated), Field("probe", 20, FieldKind.Group, ".edge.Payload.Probe"));
        payload.NestedType.Add(Message("Probe", Field("value", 1, FieldKind.Double)));
        payload.NestedType.Add(Message(
            "Metric", Field("name", 1, FieldKind.String), Field("alias", 2, FieldKind.Uint64), Field("int_value", 10, FieldKind.Uint32), Field("float_value", 12, FieldKind.Float)));
        return payload;
    }

    private static DescriptorProto Message(string name, params FieldDescriptorProto[] fields) => new() { Name = name, Field = { fields } };

    private static FieldDescriptorProto Field(string name, int number, FieldKind kind, string? typeName = null, Label label = Label.Optional)
    {
        FieldDescriptorProto field = new() { Name = name, Number = number, Type = kind, Label = label };
        field.MergeFrom(typeName is null ? null : new FieldDescriptorProto { TypeName = typeName });
        return field;
    }
}
