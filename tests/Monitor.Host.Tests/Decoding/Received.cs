using System.Globalization;
using System.Text;
using System.Text.Unicode;
using Monitor.Host.Configuration;
using Monitor.Host.Decoding;

namespace Monitor.Host.Tests.Decoding;

/// <summary>What a decoder reports, as text. It also holds the decoder to the promises of its interface.</summary>
internal sealed class Received : IReadingReceiver
{
    private readonly List<string> reports = [];

    public string LastDetail { get; private set; } = "";

    public List<string> Warnings { get; } = [];

    public static MessageOptions Options(string yaml, string zone = "UTC")
    {
        var monitor = YamlFile.Parse(yaml);
        var options = MessageOptions.Read(monitor, zone == "UTC" ? TimeZoneInfo.Utc : TimeZoneInfo.FindSystemTimeZoneById(zone));
        monitor.RefuseUnknownKeys();
        return options;
    }

    public static Received From(string yaml, string record, string key = "", DateTime? timestamp = null) =>
        From(Options(yaml).CreateDecoder(), Encoding.UTF8.GetBytes(record), Encoding.UTF8.GetBytes(key), timestamp);

    public static Received From(IMessageDecoder decoder, byte[] record, byte[]? key = null, DateTime? timestamp = null)
    {
        var received = new Received();
        decoder.Decode(new RawMessage("topic", key, record, timestamp), received);
        return received;
    }

    public void Accept(ReadOnlySpan<byte> series, double value, DateTime? time)
    {
        Assert.True(double.IsFinite(value) && series.Length is > 0 and <= MessageLimits.NameBytes && Utf8.IsValid(series) && time?.Kind is null or DateTimeKind.Utc);
        reports.Add(string.Create(CultureInfo.InvariantCulture, $"{Encoding.UTF8.GetString(series)}={value}{time:@yyyy-MM-dd HH:mm:ss.FFFFFFF}"));
    }

    public void Reject(RejectReason reason, string detail)
    {
        Assert.DoesNotContain(detail, char.IsControl);
        reports.Add(reason.Label());
        LastDetail = detail;
    }

    public void Warn(string warning) => Warnings.Add(warning);

    public override string ToString() => string.Join(", ", reports);
}
