using System.Text;
using CsCheck;

namespace Monitor.Host.Tests.Decoding;

/// <summary>Random bytes, and sound samples with a few cuts and insertions, which reach further into a parser.</summary>
internal static class Damage
{
    private static readonly Gen<byte[]> Insertion = Gen.OneOf(
        Gen.Byte.Array[0, 4],
        Gen.OneOf("", "\"", ",", ";", "\n", " ", "\t", "\\", "=", "#", ":", ".", "-", "[", "]", "{", "}", "0", "99999999999999999999", "e999", "\\ud800", "null", "0001-01-01", "9999-12-31", "date", "value")
            .Select(text => Encoding.UTF8.GetBytes(text)));

    public static Gen<byte[]> To(IEnumerable<byte[]> samples) => Gen.Frequency(
        (1, (IGen<byte[]>)Gen.Byte.Array[0, 200]),
        (9, Gen.Select(Gen.OneOf(samples.ToArray()), Gen.Select(Gen.Int[0, 9999], Gen.Frequency((5, (IGen<int>)Gen.Int[0, 2]), (1, Gen.Int[0, 40])), Insertion).Array[1, 5], (sample, edits) => edits.Aggregate(sample, Edit))));

    public static string Show(byte[] bytes) => $"{Encoding.Latin1.GetString(bytes).ReplaceLineEndings("\\n")} ({Convert.ToHexString(bytes)})";

    private static byte[] Edit(byte[] bytes, (int Place, int Cut, byte[] Inserted) edit)
    {
        int at = edit.Place % (bytes.Length + 1);
        return [.. bytes[..at], .. edit.Inserted, .. bytes[Math.Min(bytes.Length, at + edit.Cut)..]];
    }
}
