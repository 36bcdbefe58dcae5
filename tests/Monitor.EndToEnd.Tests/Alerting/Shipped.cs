using Monitor.Tests;

namespace Monitor.EndToEnd.Tests.Alerting;

/// <summary>The files under <c>config/</c>.</summary>
internal static class Shipped
{
    public static string PathOf(string file) => Repository.PathOf(Path.Combine("config", file));

    public static string Text(string file) => File.ReadAllText(PathOf(file));

    /// <summary>A copy with a test's addresses and timings. An edit that no longer fits fails the test.</summary>
    public static string Copy(string file, ScratchFolder folder, params (string Old, string New)[] edits) =>
        folder.Write(Path.GetFileName(file), edits.Aggregate(Text(file), (text, edit) =>
        {
            Assert.Contains(edit.Old, text, StringComparison.Ordinal);
            return text.Replace(edit.Old, edit.New, StringComparison.Ordinal);
        }));
}
