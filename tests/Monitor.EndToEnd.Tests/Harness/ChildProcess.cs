using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Monitor.EndToEnd.Tests.Harness;

/// <summary>The signals' numbers that Linux and macOS share.</summary>
internal enum Signal
{
    HangUp = 1,
    Terminate = 15,
}

/// <summary>A program that a test has started, with all that it has printed. Disposal kills it.</summary>
internal sealed class ChildProcess : IDisposable
{
    // A child would inherit an embedded broker's sockets, and keep them open after the broker has gone down.
    private const string WithoutInheritedFiles = """for file in /dev/fd/*; do n=${file##*/}; ((n > 2)) && eval "exec $n>&-"; done; exec "$0" "$@" """;

    private readonly Process process;
    private readonly ConcurrentQueue<string> output = [];
    private readonly ConcurrentQueue<string> errors = [];

    /// <param name="program">The executable.</param>
    /// <param name="arguments">Its arguments.</param>
    /// <param name="input">All that it gets on standard input.</param>
    public ChildProcess(string program, IEnumerable<string> arguments, string input = "")
    {
        process = Process.Start(new ProcessStartInfo("bash", ["-c", WithoutInheritedFiles, program, .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,

            // Lets the product's launcher find a runtime that was installed in an unusual place.
            Environment = { ["DOTNET_ROOT"] = Path.GetFullPath("../../..", RuntimeEnvironment.GetRuntimeDirectory()) },
        })!;
        process.OutputDataReceived += (_, line) => Keep(output, line.Data);
        process.ErrorDataReceived += (_, line) => Keep(errors, line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        process.StandardInput.Write(input);
        process.StandardInput.Close();
    }

    public static string BuiltProgram => Path.Combine(AppContext.BaseDirectory, "sigmawatch");

    public Process Process => process;

    public IReadOnlyList<string> Output => [.. output];

    public IReadOnlyList<string> Errors => [.. errors];

    public string Log => string.Join('\n', errors);

    /// <summary>Starts the built <c>sigmawatch</c>.</summary>
    public static ChildProcess Sigmawatch(params string[] arguments) => new(BuiltProgram, arguments);

    /// <summary>The first line on stderr that holds the text.</summary>
    public async Task<string> WaitForLog(string text)
    {
        string? Find() => errors.FirstOrDefault(line => line.Contains(text, StringComparison.Ordinal));
        await Wait.Until($"'{text}' in the log", () => Find() is not null || process.HasExited, () => Log);
        if (Find() is null)
        {
            await WaitForExit();
        }

        return Find() ?? throw new InvalidOperationException($"It exited with {process.ExitCode} before it logged '{text}'.\n{Log}");
    }

    public async Task<int> WaitForExit()
    {
        await Wait.Until("the process to exit", () => process.HasExited, () => Log);
        await process.WaitForExitAsync();
        return process.ExitCode;
    }

    public void Send(Signal signal)
    {
        if (SendSignal(process.Id, (int)signal) != 0)
        {
            throw new InvalidOperationException($"The process has already ended.\n{Log}");
        }
    }

    /// <summary>SIGSTOP, as when a machine is paused.</summary>
    public void Freeze() => Send((Signal)(OperatingSystem.IsLinux() ? 19 : 17));

    public void Thaw() => Send((Signal)(OperatingSystem.IsLinux() ? 18 : 19));

    /// <summary>kill -9.</summary>
    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int SendSignal(int process, int signal);

    private static void Keep(ConcurrentQueue<string> lines, string? line)
    {
        if (line is not null)
        {
            lines.Enqueue(line);
        }
    }
}
