using System.Text.Json;
using System.Text.Json.Serialization;
using Monitor.Host.Decoding;
using Monitor.Host.Monitors;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Consuming;

/// <summary>A record of the actions topic: a request to every instance of a group, or one partition's answer.</summary>
internal sealed record ActionMessage(string Group, OperatorAction? Request = null, ActionAnswer? Answer = null)
{
    // Room for the names of an upset's series.
    private const int MostBytes = 512 * 1024;

    private static readonly JsonSerializerOptions Layout = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = { new JsonStringEnumConverter<ActionKind>(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false) },
    };

    /// <summary>Null for anything that an instance would not have written.</summary>
    public static ActionMessage? Parse(byte[]? bytes)
    {
        try
        {
            var message = bytes is { Length: <= MostBytes } ? JsonSerializer.Deserialize<ActionMessage>(bytes, Layout) : null;
            return message?.Request is null || IsSound(message.Request) ? message : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public byte[] ToBytes() => JsonSerializer.SerializeToUtf8Bytes(this, Layout);

    private static bool IsSound(OperatorAction action) =>
        action is { Series.Length: > 0 and <= MessageLimits.NameBytes, Comment.Length: <= OperatorAction.LongestComment }
        && action.Listed?.Any(name => name is null) != true
        && (action.Kind == ActionKind.Mute) == (action.Until is not null);
}

/// <param name="Id">The action's.</param>
/// <param name="Source">The partition that has stored it.</param>
/// <param name="Reached">How many of its series it has reached.</param>
internal sealed record ActionAnswer(Guid Id, SourcePartition Source, int Reached);
