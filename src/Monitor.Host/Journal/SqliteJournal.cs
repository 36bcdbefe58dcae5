using Microsoft.Data.Sqlite;
using Monitor.Host.Kafka;

namespace Monitor.Host.Journal;

/// <summary>The journal of a single instance. It has a file of its own, so that no event waits for a checkpoint.</summary>
/// <param name="path">The file, or null to keep the entries only until they are read.</param>
internal sealed class SqliteJournal(string? path) : IJournalStore
{
    private const int EntriesPerRead = 4096;

    private static readonly TimeSpan WaitForEntries = TimeSpan.FromMilliseconds(200);

    private readonly Lock gate = new();
    private readonly SemaphoreSlim appended = new(0);
    private SqliteConnection? connection;
    private long? lastRead;

    public string Place => path is null ? "memory" : $"the file {path}";

    public Task AppendAsync(IReadOnlyList<JournalEntry> entries, CancellationToken cancellation)
    {
        Use(database =>
        {
            using var transaction = database.BeginTransaction();
            using var insert = Command(database, "INSERT INTO entry (written_at, content) VALUES ($0, $1)", 0L, Array.Empty<byte>());
            foreach (var entry in entries)
            {
                (insert.Parameters[0].Value, insert.Parameters[1].Value) = (entry.WrittenAt.Ticks, entry.ToBytes());
                insert.ExecuteNonQuery();
            }

            transaction.Commit();
        });
        if (appended.CurrentCount == 0)
        {
            appended.Release();
        }

        return Task.CompletedTask;
    }

    public JournalBatch Read(CancellationToken cancellation)
    {
        var rows = NextRows();
        if (rows.Count == 0 && appended.Wait(WaitForEntries, cancellation))
        {
            rows = NextRows();
        }

        return new JournalBatch([.. rows.Select(row => JournalEntry.Parse(row)).OfType<JournalEntry>()], rows.Count < EntriesPerRead);
    }

    public void Trim(DateTime before) => Use(database =>
    {
        const string FirstKept = "coalesce((SELECT position FROM entry WHERE written_at >= $1 ORDER BY position LIMIT 1), $0 + 1)";
        using var delete = Command(database, $"DELETE FROM entry WHERE position <= $0 AND position < max({FirstKept}, $0 + 1 - $2)", lastRead ?? 0, before.Ticks, EventRecord.MostEntries);
        delete.ExecuteNonQuery();
    });

    public void Dispose()
    {
        connection?.Dispose();
        appended.Dispose();
    }

    private static SqliteCommand Command(SqliteConnection database, string sql, params object[] values)
    {
        var command = database.CreateCommand();
        command.CommandText = sql;
        command.Parameters.AddRange(values.Select((value, i) => new SqliteParameter($"${i}", value)));
        return command;
    }

    private List<byte[]> NextRows()
    {
        List<byte[]> contents = [];
        Use(database =>
        {
            using var end = Command(database, "SELECT coalesce(max(position), 0) FROM entry");
            long last = lastRead ?? Math.Max(0, (long)end.ExecuteScalar()! - EventRecord.MostEntries);
            using var select = Command(database, "SELECT position, content FROM entry WHERE position > $0 ORDER BY position LIMIT $1", last, EntriesPerRead);
            using (var rows = select.ExecuteReader())
            {
                while (rows.Read())
                {
                    last = rows.GetInt64(0);
                    contents.Add(rows.GetFieldValue<byte[]>(1));
                }
            }

            lastRead = last;
        });
        if (path is null && contents.Count > 0)
        {
            Trim(DateTime.MaxValue);
        }

        return contents;
    }

    private void Use(Action<SqliteConnection> use)
    {
        lock (gate)
        {
            try
            {
                use(connection ??= Open());
            }
            catch (SqliteException error) when (error.SqliteErrorCode is SQLitePCL.raw.SQLITE_NOTADB or SQLitePCL.raw.SQLITE_CORRUPT)
            {
                throw new JournalRefusedException($"{path} is damaged; move it away and restart");
            }
            catch (SqliteException error) when (error.SqliteErrorCode is SQLitePCL.raw.SQLITE_CANTOPEN or SQLitePCL.raw.SQLITE_READONLY)
            {
                throw new JournalRefusedException($"{path} cannot be written");
            }
            catch (SqliteException error)
            {
                throw new IOException($"{path}: {error.Message}");
            }
        }
    }

    private SqliteConnection Open()
    {
        NativeLibraries.Require("e_sqlite3", SQLitePCL.Batteries_V2.Init);
        var database = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = path ?? ":memory:", Pooling = false, DefaultTimeout = 1 }.ToString());
        try
        {
            database.Open();
            using var prepare = Command(database, """
                PRAGMA journal_mode = TRUNCATE;
                PRAGMA synchronous = FULL;
                CREATE TABLE IF NOT EXISTS entry (position INTEGER PRIMARY KEY AUTOINCREMENT, written_at INTEGER NOT NULL, content BLOB NOT NULL);
                """);
            prepare.ExecuteNonQuery();
            return database;
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }
}
