namespace Monitor.Detectors.Retrospective;

internal static class SettingRange
{
    public static void Require(bool holds, string setting, string message)
    {
        if (!holds)
        {
            throw new ArgumentException(message, setting);
        }
    }

    public static void RequireDefined<T>(T choice, string setting)
        where T : struct, Enum => Require(Enum.IsDefined(choice), setting, "There is no such choice.");
}
