namespace Monitor.Host.Files.Rows;

/// <summary>A table, row by row.</summary>
internal interface IRowReader : IDisposable
{
    /// <summary>Where the row begins, from 1.</summary>
    long Line { get; }

    int Count { get; }

    /// <summary>Why the row has no cells, if it could not be taken apart.</summary>
    string? Fault { get; }

    /// <summary>A cell without quotes or padding; empty beyond the end of the row. It lasts until the next row.</summary>
    ReadOnlySpan<char> this[int column] { get; }

    bool MoveNext();
}
