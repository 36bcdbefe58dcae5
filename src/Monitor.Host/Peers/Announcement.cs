using System.Security.Cryptography;
using System.Text;
using Monitor.Host.Journal;

namespace Monitor.Host.Peers;

/// <summary>An instance says where the others can reach it.</summary>
/// <param name="Group">Its consumer group.</param>
/// <param name="Instance">New for each process.</param>
/// <param name="Address">The root of its listener.</param>
/// <param name="Machine">Its host name, since a loopback address means nothing on another machine.</param>
/// <param name="Time">By its clock.</param>
/// <param name="IsLeaving">It is about to stop.</param>
internal sealed record Announcement(string Group, Guid Instance, Uri Address, string Machine, DateTime Time, bool IsLeaving = false)
{
    private const int MostBytes = 4096;

    /// <summary>Null for any other record, and for one that was not signed with this token. So the token goes only to those who have it.</summary>
    public static Announcement? Parse(byte[]? bytes, string? token)
    {
        if (bytes is not { Length: <= MostBytes } || InternalJson.Parse<Signed>(bytes) is not { Peer: { } text, Signature: { } signature })
        {
            return null;
        }

        if (!CryptographicOperations.FixedTimeEquals(signature, Sign(text, token)))
        {
            return null;
        }

        var announcement = InternalJson.Parse<Announcement>(Encoding.UTF8.GetBytes(text));
        return announcement is { Machine: not null, Address: { IsAbsoluteUri: true, Scheme: "http" or "https", UserInfo: "" } } ? announcement : null;
    }

    public byte[] ToBytes(string? token)
    {
        string text = Encoding.UTF8.GetString(InternalJson.ToBytes(this));
        return InternalJson.ToBytes(new Signed(Group, text, Sign(text, token)));
    }

    private static byte[] Sign(string text, string? token) => HMACSHA256.HashData(Encoding.UTF8.GetBytes($"sigmawatch peer {token}"), Encoding.UTF8.GetBytes(text));

    // With the group and no request, it is a record that a reader of actions passes over.
    private sealed record Signed(string? Group, string? Peer, byte[]? Signature);
}
