namespace QCStream.Storage.Tables;

/// <summary>One column of one row group as it is filled: the values that are not null, and which rows are.</summary>
internal sealed class Page : PlainValues
{
    private byte[] present = [];
    private int rows;

    public int Nulls { get; private set; }

    /// <summary>The least and the greatest number in plain encoding, if the page has any.</summary>
    public (byte[] Least, byte[] Greatest)? Bounds { get; set; }

    /// <summary>One bit for each row, set unless it is null.</summary>
    public Span<byte> Present => present.AsSpan(0, (rows + 7) / 8);

    public void Begin(int rowCount)
    {
        Truncate();
        (rows, Nulls, Bounds) = (rowCount, 0, null);
        present = present.Length > rows / 8 ? present : new byte[(rows / 8) + 1];
        Present.Fill(byte.MaxValue);
    }

    /// <param name="row">Counted from the page's first.</param>
    public void SetNull(int row) => SetPresent(row / 8, (byte)(present[row / 8] & ~(1 << (row % 8))));

    /// <summary>Says of eight rows at once which have a value.</summary>
    public void SetPresent(int octet, byte bits)
    {
        Nulls += byte.PopCount(present[octet]) - byte.PopCount(bits);
        present[octet] = bits;
    }
}
