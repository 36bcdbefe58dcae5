using System.IO.Compression;
using System.Text;
using CsCheck;
using Monitor.Host.Configuration;
using Monitor.Host.Files.Layout;
using Monitor.Host.Files.Readings;
using Monitor.Host.Tests.Decoding;
using Monitor.Tests;

namespace Monitor.Host.Tests.Files;

public class BytesTests
{
    private const string Table = "series;value\nKühler;1,5\n";

    private static readonly string[] Samples =
    [
        "Title\n\nDate;Time;\"a;b\";Close\n13.01.2024;09:30;\"1.234,5\";$2\n14.01.2024;09:31;n/a;(3)\n15.01.2024;09:31;7 kg;3,5\n",
        "series,time,value\na,2024-01-13T00:00:00Z,1.5\nb,2024-01-12 10:00+01:00,-2e5\n",
        "year month day v\n2024 1 13 1.5\n2024 1 14 2.5\n",
        ",P1,\ndate,x,x\n01/02/03 3:04 PM,1,2\n01/03/03 4:04 PM,3,4\n",
        "date,time,v\n45304.5,0930,1\n45305.5,0931,2\n",
        "1,5\n2,05\n",
        "{\"a\":{\"b\":1.5},\"time\":1705104000,\"c\":[1]}\n{\"a\":{\"b\":NaN},\"time\":1705104001}\n",
        "[\n {\"t\": \"23:59\", \"v\": \"\\u0031\"},\n {\"t\": \"00:01\", \"v\": 2}\n]",
        "{\"topic\":\"t\",\"offset\":0,\"ts\":1,\"key\":\"k\",\"payload\":\"{\\\"value\\\":1}\"}\n",
        "m,t=a f=1i,g=\"x\" 1705104000000000000\n",
    ];

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("iso-8859-1", false)]
    public void Encodings_are_found_in_plain_and_gzipped_files(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Table)];

        Assert.Equal("Kühler=1.5", FileRead.Of(bytes).Text);
        Assert.Equal("Kühler=1.5", FileRead.Of(Gzip(bytes)).Text);
    }

    [Fact]
    public void Another_code_page_needs_its_name()
    {
        var cyrillic = CodePagesEncodingProvider.Instance.GetEncoding(1251)!;
        byte[] bytes = cyrillic.GetBytes("series,value\nНасос,1.5\n");

        Assert.Contains("--encoding", Assert.Throws<UsageException>(() => FileRead.Of(bytes)).Message);
        Assert.Equal("Насос=1.5", FileRead.Of(bytes, new ReadOptions { Encoding = cyrillic }).Text);
    }

    [Fact]
    public void A_gzip_file_that_was_cut_short_is_refused()
    {
        byte[] whole = Gzip(Encoding.UTF8.GetBytes(FileRead.Lines(50_000, i => $"{i}.5")));

        Assert.Contains("cut short", Assert.Throws<UsageException>(() => FileRead.Of(whole[..^1000])).Message);
    }

    [Theory]
    [InlineData("PK\u0003\u0004....xl/workbook.xml", "Save the sheet as CSV")]
    [InlineData("<!DOCTYPE html><html>", "web page")]
    [InlineData("\0\0\u0001\u0002\0\0\0\0\0\0\u0003\0\0\0\0\0", "not a text file")]
    [InlineData(" \n", "empty")]
    public void What_is_no_table_is_called_by_its_name(string text, string cause) => Assert.Contains(cause, FileRead.Refusal(text));

    [Fact]
    public void A_line_without_an_end_is_refused() => Assert.Contains("longer than a million", FileRead.Refusal(new string('7', 3_000_000)));

    [Fact]
    public void A_pipe_can_be_searched_to_its_end_before_it_is_read()
    {
        // An unpacker cannot seek, as a pipe cannot.
        using var pipe = new GZipStream(new MemoryStream(Gzip(Encoding.UTF8.GetBytes("v\n" + FileRead.Lines(800_000, _ => $"1,234") + "2,5\n"))), CompressionMode.Decompress);

        var values = FileRead.Of(pipe).Values;

        Assert.Equal((800_001, 1.234, 2.5), (values.Count, values[0], values[^1]));
    }

    [Fact]
    public void Sorting_in_runs_equals_a_stable_sort() => Gen.Select(Gen.Int[1, 30].Array[0, 2500], Gen.Int[1, 900], Gen.Bool).ForAll(
        60,
        sample =>
        {
            var (times, runLength, newestFirst) = sample;
            FileReading[] readings = [.. times.Select((time, line) => new FileReading(0, line, time, line))];
            using var sorter = new TimeSorter(new Batches(readings), newestFirst, runLength);
            Assert.Equal(readings.OrderBy(reading => reading.Ticks).ThenBy(reading => newestFirst ? -reading.Line : reading.Line), ReadAhead.Of(sorter).SelectMany(batch => batch));
        });

    [Fact]
    public void No_bytes_give_anything_but_finite_readings_or_a_refusal() => Damage.To(Samples.Select(Encoding.UTF8.GetBytes)).ForAll(
        2000,
        bytes =>
        {
            var fault = Record.Exception(() => Assert.All(FileRead.Of(bytes).Values, value => Assert.True(double.IsFinite(value))));
            Assert.True(fault is null or UsageException, fault?.ToString());
        },
        Damage.Show);

    private static byte[] Gzip(byte[] bytes)
    {
        using MemoryStream packed = new();
        using (GZipStream packer = new(packed, CompressionLevel.Fastest))
        {
            packer.Write(bytes);
        }

        return packed.ToArray();
    }

    private sealed class Batches(FileReading[] readings) : IReadingSource
    {
        private readonly Queue<FileReading[]> left = new(readings.Chunk(100));

        public bool Fill(List<FileReading> batch)
        {
            batch.AddRange(left.TryDequeue(out var next) ? next : []);
            return left.Count > 0;
        }

        public void Dispose() => left.Clear();
    }
}
