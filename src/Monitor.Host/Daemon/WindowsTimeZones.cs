using System.Globalization;
using System.Runtime.CompilerServices;

namespace Monitor.Host.Daemon;

/// <summary>Windows finds a zone such as Europe/Berlin only through its ICU, which the invariant mode leaves out. Elsewhere that mode spares users a library.</summary>
internal static class WindowsTimeZones
{
    // The runtime reads the switch once, at the first use of a culture.
    [ModuleInitializer]
    public static void Enable()
    {
        if (OperatingSystem.IsWindows())
        {
            AppContext.SetSwitch("System.Globalization.Invariant", false);
            CultureInfo.DefaultThreadCurrentCulture = CultureInfo.DefaultThreadCurrentUICulture = CultureInfo.InvariantCulture;
        }
    }
}
