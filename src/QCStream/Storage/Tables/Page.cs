namespace QCStream.Storage.Tables;

/// <summary>One column of one row group as it is filled: the values that are not null, and which rows are.</summary>
internal sealed class Page(bool nullable) : PlainValues
{
    private int[] levels = [];
    private int rows;

    /// <summary>Parquet's definition levels: 1 for a row with a value, 0 for a null. Empty unless nullable.</summary>
    public Memory<int> Levels => levels.AsMemory(0, rows);

    public void Begin(int rowCount)
    {
        Truncate();
        rows = nullable ? rowCount : 0;
        levels = levels.Length >= rows ? levels : new int[rows];
        Levels.Span.Fill(1);
    }

    /// <param name="row">Counted from the page's first.</param>
    public void SetNull(int row) =>
        levels[row] = nullable ? 0 : throw new InvalidOperationException("The column takes no null.");
}
