using System.Net;
using System.Security.Authentication;
using Monitor.Sinks.Events;

namespace Monitor.Host.Decoding.Registry;

/// <summary>What a registry says of a schema's id.</summary>
/// <param name="Avro">The schema, if it is Avro.</param>
/// <param name="Fault">Why records of this schema cannot be read. With neither, they are JSON.</param>
internal sealed record KnownSchema(AvroType? Avro, string? Fault = null)
{
    /// <summary>The schema's messages, if it is Protobuf.</summary>
    public ProtoOutline? Protobuf { get; init; }
}

/// <summary>Asks the registry once for each schema.</summary>
internal sealed class SchemaCache(RegistryOptions options, TimeProvider time) : IDisposable
{
    private const int MostSchemas = 1000;
    private const int MostReferences = 100;

    // A schema that was only just registered may not have reached every node.
    private static readonly TimeSpan UnknownFor = TimeSpan.FromSeconds(10);

    private readonly Dictionary<int, (KnownSchema Schema, long? UnknownSince)> schemas = [];
    private RegistryClient? client;
    private string? lastServed;

    /// <param name="id">The schema's id.</param>
    /// <param name="topic">With <paramref name="part"/> it makes the usual subject, by which a registry finds the id's context.</param>
    /// <param name="part"><c>key</c> or <c>value</c>.</param>
    /// <param name="mayBeChance">The bytes may only happen to look like an id, as those of a binary key can.</param>
    /// <exception cref="DecoderUnavailableException">The registry gave no answer on this id.</exception>
    public KnownSchema Get(int id, string topic, string part, bool mayBeChance = false)
    {
        if (!schemas.TryGetValue(id, out var entry) || (entry.UnknownSince is { } since && time.GetElapsedTime(since) > UnknownFor))
        {
            if (schemas.Count == MostSchemas)
            {
                schemas.Clear();
            }

            schemas[id] = entry = Fetch(id, $"{topic}-{part}", mayBeChance ? $"{topic}-value" : null);
        }

        return entry.Schema;
    }

    public void Dispose() => client?.Dispose();

    private static KnownSchema Parse(int id, List<RegistryAnswer> parts)
    {
        try
        {
            var (parsed, names) = (new Avro.SchemaNames(), new AvroNames());
            var schemas = parts.ConvertAll(part => Avro.Schema.Parse(AvroText.Prepare(part.Schema!, names), parsed, null));
            return new KnownSchema(AvroType.Of(schemas[^1]));
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            return new KnownSchema(null, $"schema {id} is not valid Avro: {Excerpt.Of(fault.Message)}");
        }
    }

    private static RegistryAnswer? UnlessForbidden(Func<RegistryAnswer?> ask)
    {
        try
        {
            return ask();
        }
        catch (HttpRequestException refusal) when (refusal.StatusCode == HttpStatusCode.Forbidden)
        {
            return null;
        }
    }

    private (KnownSchema, long?) Fetch(int id, string subject, string? valueSubject)
    {
        List<RegistryAnswer> parts = [];
        try
        {
            string? missing = AskFor(id, subject, valueSubject, out bool isForbidden) is not { } schema
                ? $"the registry has no schema {id}{(isForbidden ? ", or forbids it while it gives others" : "")}"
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
            "PROTOBUF" => new KnownSchema(null, $"schema {id} is Protobuf, which needs 'format: protobuf'") { Protobuf = ProtoOutline.Of(parts[^1].Schema!) },
            var other => new KnownSchema(null, $"schema {id} is of the unknown type {Excerpt.Of(other)}"),
        }, null);
    }

    // Redpanda answers 403 for an id that does not exist, lest that be found out. A 403 is therefore about the id
    // if the registry gives this topic's other schemas, and about the daemon's rights if it does not.
    private RegistryAnswer? AskFor(int id, string subject, string? valueSubject, out bool isForbidden)
    {
        isForbidden = false;
        try
        {
            return AskFor(id, subject);
        }
        catch (HttpRequestException refusal) when (refusal.StatusCode == HttpStatusCode.Forbidden)
        {
            static string? Latest(string? subject) => subject is null ? null : $"subjects/{Uri.EscapeDataString(subject)}/versions/latest";
            string?[] others = subject.EndsWith("-key", StringComparison.Ordinal) && valueSubject is null ? [Latest(subject)] : [Latest(subject), Latest(valueSubject), lastServed];
            if (!others.OfType<string>().Any(path => UnlessForbidden(() => Ask(path)) is not null))
            {
                throw;
            }

            // The rights may have been granted in between.
            var schema = UnlessForbidden(() => AskFor(id, subject));
            isForbidden = schema is null;
            return schema;
        }
    }

    // Subjects may be named otherwise than after their topic.
    private RegistryAnswer? AskFor(int id, string subject)
    {
        foreach (string path in new[] { $"schemas/ids/{id}?subject={Uri.EscapeDataString(subject)}", $"schemas/ids/{id}" })
        {
            if (Ask(path) is { } schema)
            {
                lastServed = path;
                return schema;
            }
        }

        return null;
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
