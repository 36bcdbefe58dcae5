using System.Text.Json;

namespace Monitor.Host.Decoding;

/// <summary>Why a record or a reading was skipped.</summary>
internal enum RejectReason
{
    Malformed,
    MissingField,
    NotFinite,
    NotPositive,
    Tombstone,
    BadTime,
    BadQuality,
    MissingValue,
    TooLarge,
    Late,
    TooManySeries,
    Repeated,
}

internal static class RejectReasons
{
    /// <summary>The reason as metrics, logs and dead letters spell it: <c>missing_field</c>.</summary>
    public static string Label(this RejectReason reason) => JsonNamingPolicy.SnakeCaseLower.ConvertName(reason.ToString());
}
