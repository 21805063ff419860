namespace QCStream.Storage.Tables;

/// <summary>
/// Fills in the values of the rows from <paramref name="first"/> on. Calls come from several threads.
/// </summary>
internal delegate void RowFiller<T>(int first, Span<T> values);

/// <summary>Adds the values of some rows to an empty page. Calls come from several threads.</summary>
internal delegate void PageFiller(int first, int count, Page page);

/// <summary>
/// A column of a table to write: its name, its type, and where its values come from. Most take a function of the row's
/// number; long tables fill many rows in one call. Values are int, long, double, bool or text.
/// </summary>
internal sealed class Column
{
    private readonly Func<Column, ColumnBuffer> createBuffer;

    private Column(string name, bool nullable, PageFiller fill, Func<Column, ColumnBuffer> createBuffer) =>
        (Name, Nullable, Fill, this.createBuffer) = (name, nullable, fill, createBuffer);

    public string Name { get; }

    public bool Nullable { get; }

    public PageFiller Fill { get; }

    public static Column Int32(string name, Func<int, int> value) => Of(name, EachRow(value));

    public static Column Int64(string name, Func<int, long> value) => Of(name, EachRow(value));

    public static Column Real(string name, Func<int, double> value) => Of(name, EachRow(value));

    public static Column OptionalInt32(string name, Func<int, int?> value) => Optional(name, value);

    public static Column OptionalReal(string name, Func<int, double?> value) => Optional(name, value);

    public static Column OptionalBoolean(string name, Func<int, bool?> value) => Optional(name, value);

    /// <summary>Text from strings. <see cref="Utf8"/> needs none, and so suits long tables.</summary>
    public static Column Text(string name, Func<int, string?> value, bool nullable = false) =>
        Utf8(name, (first, count, page) =>
        {
            for (int i = 0; i < count; i++)
            {
                if (value(first + i) is { } text)
                {
                    page.AddText(text);
                }
                else
                {
                    page.SetNull(i);
                }
            }
        }, nullable);

    public static Column Utf8(string name, PageFiller fill, bool nullable = false) =>
        new(name, nullable, fill, column => new TextBuffer(column));

    public static Column Of<T>(string name, RowFiller<T> fill)
        where T : struct => Numbers<T>(name, (first, count, page) => fill(first, page.Append<T>(count)));

    /// <summary>Counts or places, where a negative one stands for null.</summary>
    public static Column NonNegative(string name, RowFiller<int> fill) => Numbers<int>(name, (first, count, page) =>
    {
        fill(first, page.Append<int>(count));
        DropNegatives(page);
    }, nullable: true);

    public static Column Numbers<T>(string name, PageFiller fill, bool nullable = false)
        where T : struct => new(name, nullable, fill, column => new FixedWidthBuffer<T>(column));

    public ColumnBuffer CreateBuffer() => createBuffer(this);

    private static RowFiller<T> EachRow<T>(Func<int, T> value) => (first, values) =>
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = value(first + i);
        }
    };

    private static Column Optional<T>(string name, Func<int, T?> value)
        where T : struct => Numbers<T>(name, (first, count, page) =>
        {
            for (int i = 0; i < count; i++)
            {
                if (value(first + i) is { } number)
                {
                    page.Append<T>(1)[0] = number;
                }
                else
                {
                    page.SetNull(i);
                }
            }
        }, nullable: true);

    /// <summary>Without a branch on each row, since nulls may fall at random.</summary>
    private static void DropNegatives(Page page)
    {
        Span<int> values = page.As<int>(), levels = page.Levels.Span;
        int count = 0;
        for (int i = 0; i < values.Length; i++)
        {
            levels[i] = ~values[i] >>> 31;
            values[count] = values[i];
            count += levels[i];
        }

        page.Truncate(count * sizeof(int));
    }
}
