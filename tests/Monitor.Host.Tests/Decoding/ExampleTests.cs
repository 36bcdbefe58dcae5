using System.Text;
using CsCheck;
using Monitor.Host.Daemon;
using Monitor.Host.Decoding;
using Monitor.Host.Files.Layout;
using Monitor.Host.Monitors;
using Monitor.Host.Tests.Files;
using Monitor.Tests;

namespace Monitor.Host.Tests.Decoding;

/// <summary>The configurations in config/messages, each with the sample beside it.</summary>
public class ExampleTests
{
    private const string Noon = "@2024-03-01 12:00:00";

    private static readonly Dictionary<string, string> Readings = new()
    {
        ["avro"] = $"kiln=1204.5{Noon}",
        ["binance"] = $"BTCUSDT=61250.1{Noon}.1, BTCUSDT=61252.4@2024-03-01 12:00:01.2, BTCUSDT=61249@2024-03-01 12:00:02.3",
        ["coinbase-ticker"] = $"ETH-USD=3410.25{Noon}.25, ETH-USD=3410.75@2024-03-01 12:00:01.5",
        ["coinbase-trades"] = $"ETH-USD=3410.25{Noon}, ETH-USD=3411@2024-03-01 12:00:01",
        ["csv"] = $"hall; east=41.5{Noon}, hall; east=42.25@2024-03-01 12:00:10",
        ["debezium"] = $"kiln=1204.5{Noon}",
        ["kepware"] = $"Line1.Pump.Flow=12.5{Noon}",
        ["number"] = $"tank-4=7.25{Noon}",
        ["opc-ua"] = $"press3.Force=310.5{Noon}.123",
        ["registry-json"] = $"kiln=1204.5{Noon}",
        ["telegraf-influx"] = $"boiler.north.b 1.temp=81.5{Noon}, boiler.north.b 1.rpm=1450{Noon}",
        ["telegraf-json"] = $"boiler.b1.temp=81.5{Noon}, boiler.b1.rpm=1450{Noon}",
    };

    public static TheoryData<string> Names => [.. Directory.GetFiles(Repository.PathOf("config/messages"), "*.yaml").Select(path => Path.GetFileNameWithoutExtension(path))];

    [Theory]
    [MemberData(nameof(Names))]
    public void An_example_reads_its_sample(string name) =>
        Assert.Equal(Readings[name], FileRead.Of(File.ReadAllBytes(PathOf(name, "txt")), new ReadOptions { Messages = OptionsOf(name), HasMapping = true }).Text);

    [Theory]
    [MemberData(nameof(Names))]
    public void No_bytes_make_a_decoder_throw_or_change_what_it_makes_of_the_next_record(string name)
    {
        var options = OptionsOf(name) with { Registry = null };
        var decoder = options.CreateDecoder();
        byte[][] samples = [.. File.ReadLines(PathOf(name, "txt")).Append("7.25").Select(Encoding.UTF8.GetBytes)];
        string first = Received.From(decoder, samples[0]).ToString();

        Gen.Select(Damage.To(samples), Gen.Byte.Array[0, 3]).ForAll(
            4000,
            sample =>
            {
                Received.From(decoder, sample.Item1, sample.Item2);
                Assert.Equal(first, Received.From(decoder, samples[0]).ToString());
            },
            sample => Damage.Show(sample.Item1));
    }

    [Theory]
    [InlineData("binance")]
    [InlineData("coinbase-ticker")]
    [InlineData("coinbase-trades")]
    [InlineData("telegraf-json")]
    [InlineData("telegraf-influx")]
    [InlineData("csv")]
    public void Decoding_allocates_nothing(string name)
    {
        var (decoder, counter) = (OptionsOf(name).CreateDecoder(), new Counter());
        byte[] record = System.Text.Encoding.UTF8.GetBytes(File.ReadLines(PathOf(name, "txt")).First());

        Assert.Equal(0, Allocation.OfEachRun(() => decoder.Decode(new RawMessage("topic", [], record, null), counter)));
        Assert.NotEqual(0, counter.Accepted);
    }

    private static string PathOf(string name, string extension) => Repository.PathOf($"config/messages/{name}.{extension}");

    private static MessageOptions OptionsOf(string name) => MonitorOptions.Read(DaemonOptions.LoadMonitor(PathOf(name, "yaml"), null)).Messages;

    private sealed class Counter : IReadingReceiver
    {
        public int Accepted { get; private set; }

        public void Accept(ReadOnlySpan<byte> series, double value, DateTime? time) => Accepted++;

        public void Reject(RejectReason reason, string detail) => Assert.Fail(detail);
    }
}
