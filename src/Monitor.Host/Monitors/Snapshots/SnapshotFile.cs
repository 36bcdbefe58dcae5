using Microsoft.Win32.SafeHandles;
using Monitor.Host.Configuration;
using Monitor.Host.Decoding;

namespace Monitor.Host.Monitors.Snapshots;

/// <summary>
/// A snapshot on disk. It is checked whole when it is opened, and only its index stays in memory. Safe on any thread.
/// The file stays open for as long as a configuration uses it, so a new snapshot may be renamed into its place meanwhile.
/// </summary>
internal sealed class SnapshotFile : ISnapshot
{
    private readonly Dictionary<string, (FramePlace Place, long Latest)> index = new(StringComparer.Ordinal);
    private readonly string path;
    private readonly FileStream file;
    private readonly SafeFileHandle handle;

    private SnapshotFile(string path, FileStream file) => (this.path, this.file, handle) = (path, file, file.SafeFileHandle);

    public ulong Id { get; private set; }

    public IReadOnlyCollection<string> Names => index.Keys;

    /// <exception cref="UsageException">The file is missing or damaged, or a watched series was saved under settings that give it another meaning.</exception>
    public static SnapshotFile Open(Setting setting, MonitorOptions monitor)
    {
        string path = setting.Text();
        FileStream? file = null;
        try
        {
            file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, bufferSize: 1 << 16);
            var snapshot = !file.CanSeek ? throw new IOException("it is a pipe, and a snapshot is read by series.") : new SnapshotFile(path, file);
            snapshot.ReadIndex(monitor);
            file = null;
            return snapshot;
        }
        catch (Exception fault) when (fault is FileNotFoundException or DirectoryNotFoundException)
        {
            throw setting.Error($"there is no file {Path.GetFullPath(path)}. 'sigmawatch learn' or 'sigmawatch backup' writes it.");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw setting.Error($"{path} cannot be read: {fault.Message}");
        }
        catch (InvalidDataException fault)
        {
            throw setting.Error($"{path} {fault.Message}.");
        }
        finally
        {
            file?.Dispose();
        }
    }

    public bool Contains(string series) => index.ContainsKey(series);

    public SavedSeries? Find(string series)
    {
        if (!index.TryGetValue(series, out var entry))
        {
            return null;
        }

        byte[] content = GC.AllocateUninitializedArray<byte>(entry.Place.Length);
        for (int filled = 0, read = 1; filled < content.Length && read > 0; filled += read)
        {
            read = RandomAccess.Read(handle, content.AsSpan(filled), entry.Place.Offset + filled);
        }

        return SnapshotReader.Checksum(content, entry.Place.Seed) == entry.Place.Checksum
            ? SnapshotReader.Parse(content, content.Length)
            : throw new IOException($"the snapshot {path} was overwritten while it was in use. Start again to use the new one, and replace a snapshot by renaming next time.");
    }

    private void ReadIndex(MonitorOptions monitor)
    {
        var keys = new Dictionary<SeriesOptions, string>(ReferenceEqualityComparer.Instance);
        foreach (var (series, place) in SnapshotReader.Read(file))
        {
            Id = place.Checksum;
            if (!monitor.Watches(series.Name))
            {
                continue;
            }

            var options = monitor.For(series.Name);
            string key = keys.TryGetValue(options, out string? known) ? known : keys[options] = options.StateKey;
            if (key != series.StateKey)
            {
                throw new InvalidDataException($"was made under other settings, which give its state another meaning. The series {Excerpt.Of(series.Name)} "
                    + $"was saved with {StateKeys.Difference(series.StateKey, key)}, and now has {StateKeys.Difference(key, series.StateKey)}. Learn it again under the new settings");
            }

            // A series that came in several partitions was saved once for each. The one that reported last goes on.
            if (!index.TryGetValue(series.Name, out var other) || other.Latest <= series.Latest)
            {
                index[series.Name] = (place, series.Latest);
            }
        }
    }
}
