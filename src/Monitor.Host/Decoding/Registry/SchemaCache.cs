using System.Net;
using Confluent.SchemaRegistry;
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
    private const int SchemaNotFound = 40403;

    // A schema that was only just registered may not have reached every node.
    private static readonly TimeSpan UnknownFor = TimeSpan.FromSeconds(10);

    private readonly Dictionary<int, (KnownSchema Schema, long? UnknownSince)> schemas = [];
    private ISchemaRegistryClient? client;

    private ISchemaRegistryClient Client => client ??= options.CreateClient();

    /// <exception cref="DecoderUnavailableException">The registry gave no answer on this id.</exception>
    public KnownSchema Get(int id)
    {
        if (!schemas.TryGetValue(id, out var entry) || (entry.UnknownSince is { } since && time.GetElapsedTime(since) > UnknownFor))
        {
            if (schemas.Count == MostSchemas)
            {
                schemas.Clear();
            }

            schemas[id] = entry = Fetch(id);
        }

        return entry.Schema;
    }

    public void Dispose() => client?.Dispose();

    private static KnownSchema Parse(int id, List<Schema> parts)
    {
        try
        {
            Avro.SchemaNames names = new();
            return new KnownSchema(AvroType.Of(parts.Select(part => Avro.Schema.Parse(part.SchemaString, names, null)).ToList()[^1]));
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            return new KnownSchema(null, $"schema {id} is not valid Avro: {Excerpt.Of(fault.Message)}");
        }
    }

    private (KnownSchema, long?) Fetch(int id)
    {
        List<Schema> parts = [];
        try
        {
            AddWithReferences(Client.GetSchemaAsync(id).GetAwaiter().GetResult(), parts, []);
        }
        catch (SchemaRegistryException unknown) when (unknown is { Status: HttpStatusCode.NotFound, ErrorCode: SchemaNotFound })
        {
            Drop();
            return (new KnownSchema(null, $"the registry has no schema {id}"), time.GetTimestamp());
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            Drop();
            string cause = fault switch
            {
                SchemaRegistryException refusal => $"it answers with status {(int)refusal.Status}",
                OperationCanceledException => "it does not answer in time",
                HttpRequestException => Spelling.Printable(fault.Message[..Math.Min(fault.Message.Length, 200)]),
                _ => "its answer is not a schema",
            };
            throw new DecoderUnavailableException($"the schema registry does not give schema {id}: {cause}");
        }

        return (parts[^1].SchemaType switch
        {
            SchemaType.Avro => Parse(id, parts),
            SchemaType.Json => new KnownSchema(null),
            var other => new KnownSchema(null, $"schema {id} is {other}, and only Avro and JSON are read"),
        }, null);
    }

    // The client would remember a failure.
    private void Drop()
    {
        client?.Dispose();
        client = null;
    }

    private void AddWithReferences(Schema schema, List<Schema> parts, HashSet<(string, int)> seen)
    {
        foreach (var reference in schema.SchemaType == SchemaType.Avro ? schema.References ?? [] : [])
        {
            if (seen.Count < MostReferences && seen.Add((reference.Subject, reference.Version)))
            {
                AddWithReferences(Client.GetRegisteredSchemaAsync(reference.Subject, reference.Version, ignoreDeletedSchemas: false).GetAwaiter().GetResult().Schema, parts, seen);
            }
        }

        parts.Add(schema);
    }
}
