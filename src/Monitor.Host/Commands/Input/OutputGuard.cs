using Monitor.Host.Configuration;

namespace Monitor.Host.Commands.Input;

/// <summary>Refuses, before a long job and not after it, an output file that has no folder or would replace an input or another output.</summary>
/// <param name="inputs">Every text that may name a file which the command reads.</param>
internal sealed class OutputGuard(IEnumerable<string> inputs)
{
    private readonly List<string> outputs = [];

    /// <summary>Every value in a section, since any may name a file.</summary>
    public static IEnumerable<string> TextsIn(Section section) => section.Entries().SelectMany(entry => TextsIn(entry.Value));

    public void Check(string flag, string? path)
    {
        if (path is null)
        {
            return;
        }

        string? cause = path is "" or "-" ? "give a file's name. Standard output carries the results."
            : !Directory.Exists(new FileInfo(path).DirectoryName) ? $"{path} cannot be written: there is no such folder."
            : inputs.Select(input => input == "-" ? "/dev/stdin" : input).Any(input => File.Exists(input) && AreOneFile(input, path))
                ? "that is the file being read, or one of its settings. Give another name."
            : outputs.Exists(output => AreOneFile(output, path)) ? "another output goes to that file. Give another name."
            : null;
        outputs.Add(cause is null ? path : throw new UsageException($"{flag}: {cause}"));
    }

    private static IEnumerable<string> TextsIn(Setting setting) =>
        setting.IsText ? [setting.AnyText()] : setting.IsSection ? TextsIn(setting.Section()) : setting.List().SelectMany(TextsIn);

    // Links, linked folders and a file system that ignores case give a file several names. Its size and its times are the same under all.
    private static bool AreOneFile(string one, string other)
    {
        var (a, b) = (Target(one), Target(other));
        return a.FullName == b.FullName
            || (a.Exists && b.Exists && a.Length > 0 && (a.Length, a.LastWriteTimeUtc, a.CreationTimeUtc) == (b.Length, b.LastWriteTimeUtc, b.CreationTimeUtc));
    }

    private static FileInfo Target(string path)
    {
        var file = new FileInfo(path);
        return file.LinkTarget is null ? file : (FileInfo)file.ResolveLinkTarget(returnFinalTarget: true)!;
    }
}
