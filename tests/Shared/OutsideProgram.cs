namespace Monitor.Tests;

/// <summary>Finds a program that a test needs and the .NET SDK does not bring.</summary>
internal static class OutsideProgram
{
    /// <summary>The path of the first of these names on PATH. Without one the test skips, or fails under CI.</summary>
    public static string Require(params string[] names)
    {
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        string? found = names.SelectMany(name => folders.Select(folder => Path.Combine(folder, name))).FirstOrDefault(File.Exists);
        if (found is null)
        {
            Missing($"{names[0]} is not on PATH");
        }

        return found!;
    }

    public static void Missing(string reason)
    {
        Assert.True(string.IsNullOrEmpty(Environment.GetEnvironmentVariable("CI")), reason);
        Assert.Skip(reason);
    }
}
