using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Text;
using Monitor.Host.Configuration;
using Monitor.Sinks.Events;

namespace Monitor.Host.Files.Text;

/// <summary>A file or a pipe as text, unpacked and decoded, that can be read from its start more than once.</summary>
internal sealed class InputFile : IDisposable
{
    private const int HeadLength = 4096;
    private const int BufferLength = 1 << 15;

    private readonly RewindableStream bytes;
    private readonly WesternFallback fallback = new();
    private Encoding? encoding;
    private bool isGzip;

    public InputFile(string name, Stream source) => (Name, bytes) = (Spelling.Printable(name), new RewindableStream(source));

    public string Name { get; }

    /// <summary>The first few thousand characters.</summary>
    public string Start { get; private set; } = "";

    /// <summary>The share that has been read; null for a pipe.</summary>
    public double? Progress => bytes.Length > 0 ? Math.Min(1, (double)bytes.Position / bytes.Length) : null;

    /// <summary>Whether bytes have been met that are not UTF-8, while nothing says what they are.</summary>
    public bool EncodingIsGuessed => fallback.WasUsed;

    public string Description => (encoding?.WebName.ToUpperInvariant() ?? (EncodingIsGuessed ? "Windows-1252 (assumed)" : "UTF-8")) + (isGzip ? ", gzip" : "");

    public static InputFile Open(string path)
    {
        try
        {
            return path == "-"
                ? new InputFile("standard input", Console.OpenStandardInput())
                : new InputFile(path, new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 0, FileOptions.SequentialScan));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = Directory.Exists(path) ? "this is a folder, not a file."
                : fault is FileNotFoundException or DirectoryNotFoundException or ArgumentException ? "there is no such file." : fault.Message;
            throw new UsageException(Spelling.Printable($"{path}: {cause}"));
        }
    }

    /// <summary>Finds the compression and the encoding, and refuses what is not text.</summary>
    public void Identify(Encoding? declared)
    {
        isGzip = FileSignature.IsGzip(ReadHead());
        byte[] head = ReadHead();
        encoding = head.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? null : FileSignature.EncodingOf(head) ?? declared;
        using var text = OpenText();
        char[] start = new char[HeadLength];
        Start = new string(start, 0, text.ReadBlock(start));
        string? refusal = FileSignature.Refusal(head)
            ?? (FileSignature.IsBinary(Start) ? "this is not a text file." : Start.Length < HeadLength && string.IsNullOrWhiteSpace(Start) ? "it is empty." : null);
        if (refusal is not null)
        {
            throw Error(refusal);
        }
    }

    /// <summary>The text from its start. A reader opened before must not be used again.</summary>
    public TextReader OpenText(bool forTheLastTime = false) => new StreamReader(
        OpenBytes(forTheLastTime),
        encoding ?? Encoding.GetEncoding(Encoding.UTF8.CodePage, EncoderFallback.ReplacementFallback, fallback),
        detectEncodingFromByteOrderMarks: false,
        BufferLength,
        leaveOpen: !isGzip);

    public UsageException Error(string cause) => new($"{Name}: {cause}");

    public UsageException Error(long line, string cause) => new($"{Name}, line {line}: {cause}");

    public void Dispose() => bytes.Dispose();

    // Without this a gzip file that was cut short simply ends early.
    [ModuleInitializer]
    internal static void NoticeTruncatedArchives() => AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);

    private Stream OpenBytes(bool forTheLastTime)
    {
        bytes.Rewind(forTheLastTime);
        return isGzip ? new GZipStream(bytes, CompressionMode.Decompress, leaveOpen: true) : bytes;
    }

    private byte[] ReadHead()
    {
        var stream = OpenBytes(forTheLastTime: false);
        using var unpacker = stream as GZipStream;
        byte[] head = new byte[HeadLength];
        return head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
    }
}
