using System.Security.Cryptography;

namespace Monitor.Host.Daemon;

/// <summary>
/// Notices that the configuration file has changed. It compares contents, because Kubernetes swaps a link above the file,
/// which neither the file's time nor a notice of the file system shows.
/// </summary>
internal sealed class ConfigWatch(string path)
{
    public static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(1);

    private string? inForce = DigestOf(path);
    private string? lastSeen;

    /// <summary>True once for each new content, and only when two looks in a row have found it, so that a file is not read while it is being written.</summary>
    public bool HasChanged()
    {
        string? before = lastSeen;
        lastSeen = DigestOf(path);
        if (lastSeen is null || lastSeen != before || lastSeen == inForce)
        {
            return false;
        }

        inForce = lastSeen;
        return true;
    }

    private static string? DigestOf(string path)
    {
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            return Convert.ToHexString(SHA256.HashData(file));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
