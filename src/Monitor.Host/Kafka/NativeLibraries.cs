namespace Monitor.Host.Kafka;

internal static class NativeLibraries
{
    /// <summary>Runs the first call into a native library, and turns a failure to load it into a message.</summary>
    /// <exception cref="IOException">The library is missing, or is for another platform.</exception>
    public static void Require(string name, Action firstCall)
    {
        try
        {
            firstCall();
        }
        catch (Exception fault) when (fault.GetBaseException() is DllNotFoundException or BadImageFormatException or EntryPointNotFoundException)
        {
            throw new IOException(
                $"the native library {name} cannot be loaded. It comes with the program: copy the whole folder, and use a build for "
                + $"{System.Runtime.InteropServices.RuntimeInformation.RuntimeIdentifier}.", fault);
        }
    }
}
