using System.Security.Authentication;
using Monitor.Sinks.Events;

namespace Monitor.Host.Decoding.Registry;

/// <summary>What a registry says of a schema's id.</summary>
/// <param name="Avro">The schema, if it is Avro.</param>
/// <param name="Fault">Why records of this schema cannot be read. With neither, they are JSON.</param>
internal sealed record KnownSchema(AvroType? Avro, string? Fault = null);

/// <summary>Asks the registry once for each schema.</summary>
internal sealed class SchemaCache(RegistryOptions options, TimeProvider time) : IDisposable
{
    private const int MostSchemas = 1000;
    private const int MostReferences = 100;

    // A schema that was only just registered may not have reached every node.
    private static readonly TimeSpan UnknownFor = TimeSpan.FromSeconds(10);

    private readonly Dictionary<int, (KnownSchema Schema, long? UnknownSince)> schemas = [];
    private RegistryClient? client;

    /// <param name="id">The schema's id.</param>
    /// <param name="topic">With <paramref name="part"/> it makes the usual subject, by which a registry finds the id's context.</param>
    /// <param name="part"><c>key</c> or <c>value</c>.</param>
    /// <exception cref="DecoderUnavailableException">The registry gave no answer on this id.</exception>
    public KnownSchema Get(int id, string topic, string part)
    {
        if (!schemas.TryGetValue(id, out var entry) || (entry.UnknownSince is { } since && time.GetElapsedTime(since) > UnknownFor))
        {
            if (schemas.Count == MostSchemas)
            {
                schemas.Clear();
            }

            schemas[id] = entry = Fetch(id, $"{topic}-{part}");
        }

        return entry.Schema;
    }

    public void Dispose() => client?.Dispose();

    private static KnownSchema Parse(int id, List<RegistryAnswer> parts)
    {
        try
        {
            Avro.SchemaNames names = new();
            return new KnownSchema(AvroType.Of(parts.Select(part => Avro.Schema.Parse(LogicalTypes.AsPlainProperties(part.Schema!), names, null)).ToList()[^1]));
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            return new KnownSchema(null, $"schema {id} is not valid Avro: {Excerpt.Of(fault.Message)}");
        }
    }

    private (KnownSchema, long?) Fetch(int id, string subject)
    {
        List<RegistryAnswer> parts = [];
        try
        {
            // Subjects may be named otherwise than after their topic.
            string? missing = (Ask($"schemas/ids/{id}?subject={Uri.EscapeDataString(subject)}") ?? Ask($"schemas/ids/{id}")) is not { } schema
                ? $"the registry has no schema {id}"
                : AddWithReferences(schema, parts, []) is { } link ? $"schema {id} refers to version {link.Version} of {Excerpt.Of(link.Subject)}, which the registry does not have" : null;
            if (missing is not null)
            {
                return (new KnownSchema(null, missing), time.GetTimestamp());
            }
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            string cause = fault switch
            {
                HttpRequestException { StatusCode: { } status } => $"it answers with status {(int)status}",
                HttpRequestException { InnerException: AuthenticationException } => "TLS fails: its certificate must be trusted and bear the name in its address",
                OperationCanceledException => "it does not answer in time",
                HttpRequestException or IOException => Spelling.Printable(fault.Message[..Math.Min(fault.Message.Length, 200)]),
                _ => "its answer is not a schema",
            };
            throw new DecoderUnavailableException($"the schema registry does not give schema {id}: {cause}");
        }

        return (parts[^1].SchemaType switch
        {
            null or "AVRO" => Parse(id, parts),
            "JSON" => new KnownSchema(null),
            "PROTOBUF" => new KnownSchema(null, $"schema {id} is Protobuf, which needs 'format: protobuf'"),
            var other => new KnownSchema(null, $"schema {id} is of the unknown type {Excerpt.Of(other)}"),
        }, null);
    }

    private RegistryAnswer? Ask(string path) => (client ??= options.CreateClient()).GetAsync(path).GetAwaiter().GetResult();

    // Returns the first reference that leads nowhere.
    private SchemaLink? AddWithReferences(RegistryAnswer schema, List<RegistryAnswer> parts, HashSet<SchemaLink> seen)
    {
        // A subject in a context is written :.context:name, and its references stay in that context.
        string context = schema.Subject?.Split(':') is ["", ['.', ..] name, _, ..] ? $":{name}:" : "";
        foreach (var link in (schema.SchemaType is null or "AVRO" ? schema.References ?? [] : []).Where(link => seen.Count < MostReferences && seen.Add(link)))
        {
            string subject = link.Subject.StartsWith(':') ? link.Subject : context + link.Subject;
            var part = Ask($"subjects/{Uri.EscapeDataString(subject)}/versions/{link.Version}?deleted=true");
            if ((part is null ? link : AddWithReferences(part, parts, seen)) is { } missing)
            {
                return missing;
            }
        }

        parts.Add(schema);
        return null;
    }
}
