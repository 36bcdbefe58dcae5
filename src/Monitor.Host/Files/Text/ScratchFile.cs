namespace Monitor.Host.Files.Text;

/// <summary>Room on disk for what must not be held in memory.</summary>
internal static class ScratchFile
{
    /// <summary>A file that only this user can read, and that leaves nothing behind even if the process is killed.</summary>
    public static FileStream Create()
    {
        string path = Path.GetTempFileName();
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, 0, OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None);
        if (!OperatingSystem.IsWindows())
        {
            File.Delete(path);
        }

        return file;
    }
}
