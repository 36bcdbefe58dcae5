namespace Monitor.Sinks.Http;

/// <summary>How a receiver is called.</summary>
internal sealed record HttpOptions
{
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>Sent with every request. They may hold secrets, <c>Authorization</c> among them.</summary>
    public IReadOnlyDictionary<string, string> Headers { get; init; } = new Dictionary<string, string>();
}
