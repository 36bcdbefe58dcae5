using System.Net;
using System.Net.Sockets;

namespace Monitor.Host.Kafka;

/// <summary>Passes connections on to another address. The embedded broker cannot choose its own port.</summary>
internal sealed class PortForwarder : IDisposable
{
    private const int MostConnections = 1000;

    private readonly TcpListener listener;

    /// <exception cref="IOException">The address cannot be listened on.</exception>
    public PortForwarder(IPEndPoint address)
    {
        listener = new TcpListener(address);
        try
        {
            listener.Start();
        }
        catch (SocketException fault)
        {
            listener.Dispose();
            throw new IOException($"cannot listen on {address}: {fault.Message.TrimEnd('.')}. Choose another address.", fault);
        }
    }

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    public async Task RunAsync(IPEndPoint target, CancellationToken stop)
    {
        List<Task> connections = [];
        while (true)
        {
            connections.Add(ForwardAsync(await listener.AcceptTcpClientAsync(stop), target, stop));
            await (connections.Count < MostConnections ? Task.CompletedTask : Task.WhenAny(connections));
            connections.RemoveAll(connection => connection.IsCompleted);
        }
    }

    public void Dispose() => listener.Dispose();

    // A connection ends when either side ends it, for whatever reason.
    private static async Task ForwardAsync(TcpClient client, IPEndPoint target, CancellationToken stop)
    {
        using (client)
        using (var server = new TcpClient { NoDelay = true })
        {
            client.NoDelay = true;
            await server.ConnectAsync(target, stop);
            await Task.WhenAny(client.GetStream().CopyToAsync(server.GetStream(), stop), server.GetStream().CopyToAsync(client.GetStream(), stop));
        }
    }
}
