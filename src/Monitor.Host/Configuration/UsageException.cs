namespace Monitor.Host.Configuration;

/// <summary>Bad usage, configuration or input. The message names the place and the cause, and the program exits with 2.</summary>
internal sealed class UsageException(string message) : Exception(message);
