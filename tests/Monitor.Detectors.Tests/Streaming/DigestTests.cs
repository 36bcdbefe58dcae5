using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Monitor.Detectors.Streaming;

namespace Monitor.Detectors.Tests.Streaming;

/// <summary>Pins what seeded streams raise and save. A change that only moves code leaves both digests as they are.</summary>
public class DigestTests
{
    private const string OfEvents = "E073CE036F614662";
    private const string OfSavedBytes = "07C000F9A8F4EFFD";

    private static readonly DetectionSettings[] Settings =
    [
        new(),
        new() { Profile = Profile.Returns },
        new() { Season = Extent.OfCount(100) },
        new() { Transform = Transform.Diff, AcceptAfter = Extent.OfCount(300) },
        new() { Profile = Profile.Returns, Season = Extent.OfDuration(TimeSpan.FromHours(2)), Detectors = DetectorKinds.Ratio | DetectorKinds.Blockwise },
        new() { Detectors = DetectorKinds.Blockwise, Paging = new() { MinRatio = 5, Kinds = [ChangeKind.Variance] } },
        new() { Paging = new() { Directions = [ChangeDirection.Up] }, AcceptAfter = Extent.OfDuration(TimeSpan.FromHours(9)) },
    ];

    [Fact]
    public void Seeded_streams_raise_the_pinned_events() => Assert.Equal(OfEvents, Digests().Events);

    [Fact]
    public void Seeded_streams_save_the_pinned_bytes() => Assert.Equal(OfSavedBytes, Digests().Saved);

    [Theory]
    [InlineData("DOTNET_EnableHWIntrinsic")]
    [InlineData("DOTNET_EnableAVX2")]
    public async Task A_processor_with_fewer_instructions_reaches_the_same_events(string instructions)
    {
        var start = new ProcessStartInfo(Environment.ProcessPath!, ["-method", $"*{nameof(Seeded_streams_raise_the_pinned_events)}"])
        {
            RedirectStandardOutput = true,
            Environment = { [instructions] = "0", ["GLIBC_TUNABLES"] = "glibc.cpu.hwcaps=-AVX2,-FMA" },
        };

        using var child = Process.Start(start)!;
        var output = await child.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken);

        Assert.Contains("Total: 1, Errors: 0, Failed: 0, Skipped: 0, Not Run: 0", output);
    }

    private static (string Events, string Saved) Digests()
    {
        using var events = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        using var saved = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        for (var seed = 0; seed < 3 * Settings.Length; seed++)
        {
            var settings = Settings[seed % Settings.Length] with { FalseAlarmEvery = Extent.OfCount(seed % 2 == 0 ? 1000 : 100_000) };
            var (detector, raised) = (new SeriesDetector(settings), 0);
            foreach (var readings in Stream(new Random(seed)).Zip(Feed.Every(TimeSpan.FromMinutes(1))).Chunk(700))
            {
                foreach (var change in detector.Take(readings.Select(reading => reading.First), readings.Select(reading => reading.Second)))
                {
                    raised++;
                    events.AppendData(Encoding.UTF8.GetBytes(string.Create(
                        CultureInfo.InvariantCulture,
                        $"{change.Status} {change.Kind} {change.Direction} {change.Reason} {change.Detector} {change.OpenedIndex} {change.ChangeIndex} {change.DetectedIndex} "
                        + $"{change.Length} {change.Before} {change.After} {change.Ratio} {change.RatioLow} {change.RatioHigh}\n")));
                }

                // The clustering of returns is saved as computed, from logarithms whose last bit can depend on the processor.
                saved.AppendData(settings.Profile == Profile.Process ? detector.Saved() : []);
            }

            Assert.True(raised >= 3);
        }

        return (Convert.ToHexString(events.GetHashAndReset())[..16], Convert.ToHexString(saved.GetHashAndReset())[..16]);
    }

    /// <summary>Stretches that differ in level, scale, tails, memory and rounding, by plain arithmetic so that every processor makes the same.</summary>
    private static IEnumerable<double> Stream(Random random)
    {
        var (level, noise) = (0.0, 0.0);
        for (var stretch = 0; stretch < 16; stretch++)
        {
            var (length, scale, style) = (random.Next(60, 1800), stretch % 2 == 0 ? 1 : random.Next(1, 20) / 4.0, stretch % 2 == 0 ? 0 : random.Next(7));
            level += random.Next(4) == 0 ? random.Next(-12, 12) : 0;
            for (var i = 0; i < length; i++)
            {
                noise = (style == 1 ? 0.8 * noise : 0) + ((random.NextDouble() + random.NextDouble() - 1) / (style == 2 ? 0.1 + random.NextDouble() : 0.5));
                level += style == 3 && i < 200 ? 0.1 : 0;
                yield return style switch { 4 => level, 5 => level + Math.Round(scale * noise), _ => level + (scale * noise) };
            }
        }
    }
}
