namespace Monitor.Host.Partitions;

/// <summary>A lock that its holder cannot take again while another waits, so that a busy worker and a scrape take turns.</summary>
internal sealed class Turnstile
{
    private readonly Lock queue = new();
    private readonly Lock room = new();

    public Lock.Scope Enter()
    {
        lock (queue)
        {
            return room.EnterScope();
        }
    }
}
