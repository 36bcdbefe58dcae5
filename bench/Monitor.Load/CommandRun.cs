using System.Diagnostics;
using System.Globalization;
using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.Load;

/// <summary>What one command of the program took, from the process' start to its exit. The processor time is in seconds too.</summary>
internal sealed record CommandRun(double Seconds, double Cpu, long PeakBytes)
{
    // The shell's `times` tells the processor time of a child that has exited.
    public static async Task<CommandRun> Of(params string[] arguments)
    {
        var (clock, peak) = (Stopwatch.StartNew(), 0L);
        using var command = new ChildProcess("bash", ["-c", """ "$0" "$@" >/dev/null & echo $!; wait $! && times """, ChildProcess.BuiltProgram, .. arguments]);
        while (!command.Process.WaitForExit(TimeSpan.FromMilliseconds(20)))
        {
            peak = command.Output is [var id, ..] ? Math.Max(peak, PeakMemory(int.Parse(id, CultureInfo.InvariantCulture))) : peak;
        }

        double seconds = clock.Elapsed.TotalSeconds;
        return await command.WaitForExit() == 0
            ? new CommandRun(seconds, command.Output[^1].Split(' ').Sum(time => TimeSpan.ParseExact(time, @"m\ms\.fff\s", CultureInfo.InvariantCulture).TotalSeconds), peak)
            : throw new InvalidOperationException(command.Log);
    }

    private static long PeakMemory(int id)
    {
        try
        {
            using var process = Process.GetProcessById(id);
            return process.PeakWorkingSet64;
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            // It has just exited.
            return 0;
        }
    }
}
