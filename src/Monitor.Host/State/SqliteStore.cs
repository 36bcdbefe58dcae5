using Microsoft.Data.Sqlite;
using Monitor.Host.Kafka;
using Monitor.Sinks.Events;

namespace Monitor.Host.State;

/// <summary>Checkpoints in one SQLite file, which stays locked for as long as the process lives.</summary>
internal sealed class SqliteStore : IStateStore
{
    private const int SchemaVersion = 1;
    private const int ApplicationId = 0x53474D57;
    private const string OneSlot = "topic = $0 AND partition = $1 AND slot = $2";
    private const string Schema = """
        CREATE TABLE manifest (sequence INTEGER PRIMARY KEY AUTOINCREMENT, topic TEXT, partition INTEGER, slot INTEGER, content BLOB, UNIQUE (topic, partition, slot));
        CREATE TABLE chunk (topic TEXT, partition INTEGER, slot INTEGER, number INTEGER, content BLOB, UNIQUE (topic, partition, slot, number));
        """;

    private readonly string path;
    private readonly SqliteConnection connection;
    private readonly Lock gate = new();

    public SqliteStore(string path)
    {
        this.path = Path.GetFullPath(path);
        NativeLibraries.Require("e_sqlite3", SQLitePCL.Batteries_V2.Init);
        connection = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = this.path, Pooling = false, DefaultTimeout = 1 }.ToString());
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(this.path)!);
            connection.Open();
            Prepare();
        }
        catch (Exception error)
        {
            connection.Dispose();
            throw error is StateRefusedException ? error : new StateRefusedException($"{this.path}: " + (error as SqliteException)?.SqliteErrorCode switch
            {
                SQLitePCL.raw.SQLITE_BUSY => "another process is using this state file. Several instances need 'store: kafka'.",
                SQLitePCL.raw.SQLITE_NOTADB or SQLitePCL.raw.SQLITE_CORRUPT => "this is no sound state file. Restore a copy, or move it away to start afresh.",
                _ => $"the state file cannot be opened. {error.Message}",
            });
        }
    }

    public ISlotWriter BeginWrite(SourcePartition partition, int slot) => new Writer(this, partition, slot, 0);

    public ISlotWriter BeginIncrement(SourcePartition partition, int slot, int chunks) => new Writer(this, partition, slot, chunks);

    public IEnumerable<StoredCheckpoint> ReadNewestFirst(SourcePartition partition, CancellationToken cancellation)
    {
        const string Newest = "FROM manifest WHERE topic = $0 AND partition = $1 ORDER BY sequence DESC LIMIT 1 OFFSET $2";
        for (int age = 0; Run($"SELECT slot {Newest}", partition.Topic, partition.Partition, age) is long slot; age++)
        {
            yield return new StoredCheckpoint((int)slot, Run($"SELECT content {Newest}", partition.Topic, partition.Partition, age) as byte[], Chunks(partition, slot));
        }
    }

    public void Dispose() => connection.Dispose();

    private void Prepare()
    {
        // Pages freed by an earlier transaction need no journal, so a checkpoint is written once, not twice as with a write-ahead log.
        Execute("PRAGMA locking_mode = EXCLUSIVE; PRAGMA page_size = 65536; PRAGMA secure_delete = OFF; PRAGMA synchronous = FULL; BEGIN EXCLUSIVE");
        if (Execute("SELECT count(*) FROM sqlite_schema") is 0L)
        {
            Execute($"{Schema} PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {SchemaVersion}");
        }

        Execute("COMMIT");
        if (Execute("PRAGMA application_id") is not (long)ApplicationId)
        {
            throw new StateRefusedException($"{path}: this database is not sigmawatch's. Choose another state.path.");
        }

        if (Execute("PRAGMA user_version") is > (long)SchemaVersion)
        {
            throw new StateRefusedException($"{path}: a newer sigmawatch wrote this state. It is left untouched; run that version, or move the file away.");
        }
    }

    private IEnumerable<ArraySegment<byte>> Chunks(SourcePartition partition, long slot)
    {
        for (int number = 0; Run($"SELECT content FROM chunk WHERE {OneSlot} AND number = $3", partition.Topic, partition.Partition, slot, number) is byte[] chunk; number++)
        {
            yield return chunk;
        }
    }

    private object? Run(string sql, params ReadOnlySpan<object> values)
    {
        try
        {
            lock (gate)
            {
                return Execute(sql, values);
            }
        }
        catch (SqliteException error)
        {
            throw error.SqliteErrorCode == SQLitePCL.raw.SQLITE_CORRUPT ? new InvalidDataException($"{path} is damaged") : new IOException($"{path}: {error.Message}");
        }
    }

    private object? Execute(string sql, params ReadOnlySpan<object> values)
    {
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        for (int i = 0; i < values.Length; i++)
        {
            command.Parameters.Add(values[i] is ArraySegment<byte> { Offset: 0 } bytes
                ? new SqliteParameter($"${i}", SqliteType.Blob, bytes.Count) { Value = bytes.Array }
                : new SqliteParameter($"${i}", values[i]));
        }

        using var rows = command.ExecuteReader();
        object? first = rows.Read() ? rows.GetValue(0) : null;

        // Disposing would run the remaining statements too, but swallow their errors.
        while (rows.NextResult())
        {
        }

        return first;
    }

    // Holds the connection from its first statement to its disposal, on one thread.
    private sealed class Writer : ISlotWriter
    {
        private readonly SqliteStore store;
        private readonly object[] slot;
        private int chunks;

        public Writer(SqliteStore store, SourcePartition partition, int slot, int keptChunks)
        {
            (this.store, this.slot, chunks) = (store, [partition.Topic, partition.Partition, slot], keptChunks);
            store.gate.Enter();
            try
            {
                store.Run(keptChunks > 0 ? "BEGIN" : $"BEGIN; DELETE FROM manifest WHERE {OneSlot}; DELETE FROM chunk WHERE {OneSlot}; COMMIT; BEGIN", this.slot);
            }
            catch
            {
                Dispose();
                throw;
            }
        }

        public void Append(ArraySegment<byte> chunk) => store.Run("INSERT INTO chunk VALUES ($0, $1, $2, $3, $4)", [.. slot, chunks++, chunk]);

        public void Commit(byte[] manifest) => store.Run("INSERT OR REPLACE INTO manifest VALUES (NULL, $0, $1, $2, $3); COMMIT", [.. slot, manifest]);

        public void Dispose()
        {
            try
            {
                if (SQLitePCL.raw.sqlite3_get_autocommit(store.connection.Handle) == 0)
                {
                    store.Run("ROLLBACK");
                }
            }
            finally
            {
                store.gate.Exit();
            }
        }
    }
}
