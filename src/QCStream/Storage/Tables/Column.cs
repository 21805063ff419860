using System.Numerics;
using System.Runtime.InteropServices;
using PhysicalType = Parquet.Meta.Type;

namespace QCStream.Storage.Tables;

/// <summary>
/// Fills in the values of the rows from <paramref name="first"/> on. Calls come from several threads.
/// </summary>
internal delegate void RowFiller<T>(int first, Span<T> values);

/// <summary>Adds the values of some rows to an empty page. Calls come from several threads.</summary>
internal delegate void PageFiller(int first, int count, Page page);

/// <summary>A column of a table to write: its name, its type, and where its values come from.</summary>
internal sealed record Column(string Name, PhysicalType Type, bool Nullable, PageFiller Fill)
{
    public static Column Int32(string name, Func<int, int> value) => Of(name, EachRow(value));

    public static Column Int64(string name, Func<int, long> value) => Of(name, EachRow(value));

    public static Column Real(string name, Func<int, double> value) => Of(name, EachRow(value));

    public static Column OptionalReal(string name, Func<int, double?> value) => Optional(name, value);

    public static Column OptionalInt32(string name, Func<int, int?> value) => Optional(name, value);

    /// <summary>Plain encoding packs the values that are not null, from the lowest bit of each byte.</summary>
    public static Column OptionalBoolean(string name, Func<int, bool?> value) =>
        new(name, PhysicalType.BOOLEAN, Nullable: true, (first, count, page) =>
        {
            Span<byte> bits = page.Append<byte>((count + 7) / 8);
            bits.Clear();
            for (int i = 0; i < count; i++)
            {
                if (value(first + i) is { } flag)
                {
                    bits[(i - page.Nulls) / 8] |= (byte)((flag ? 1 : 0) << ((i - page.Nulls) % 8));
                }
                else
                {
                    page.SetNull(i);
                }
            }

            page.Truncate((count - page.Nulls + 7) / 8);
        });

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
        new(name, PhysicalType.BYTE_ARRAY, nullable, fill);

    public static Column Of<T>(string name, RowFiller<T> fill)
        where T : struct, INumber<T> =>
        Numbers<T>(name, (first, count, page) => fill(first, page.Append<T>(count)));

    /// <summary>Counts or places, where a negative one stands for null.</summary>
    public static Column NonNegative(string name, RowFiller<int> fill) => Numbers<int>(name, (first, count, page) =>
    {
        fill(first, page.Append<int>(count));
        DropNegatives(page);
    }, nullable: true);

    public static Column Numbers<T>(string name, PageFiller fill, bool nullable = false)
        where T : struct, INumber<T> => new(name, TypeOf<T>(), nullable, (first, count, page) =>
        {
            fill(first, count, page);
            page.Bounds = page.Length == 0 ? null : BoundsOf<T>(page.As<T>());
        });

    public static PhysicalType TypeOf<T>() =>
        typeof(T) == typeof(int) ? PhysicalType.INT32
        : typeof(T) == typeof(long) ? PhysicalType.INT64
        : typeof(T) == typeof(double) ? PhysicalType.DOUBLE
        : throw new NotSupportedException($"No column holds a {typeof(T).Name}.");

    private static RowFiller<T> EachRow<T>(Func<int, T> value) => (first, values) =>
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = value(first + i);
        }
    };

    private static Column Optional<T>(string name, Func<int, T?> value)
        where T : struct, INumber<T> => Numbers<T>(name, (first, count, page) =>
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
        Span<int> values = page.As<int>();
        int count = 0;
        for (int from = 0; from < values.Length; from += 8)
        {
            var octet = values[from..Math.Min(from + 8, values.Length)];
            int bits = byte.MaxValue << octet.Length;
            for (int i = 0; i < octet.Length; i++)
            {
                int kept = ~octet[i] >>> 31;
                values[count] = octet[i];
                count += kept;
                bits |= kept << i;
            }

            page.SetPresent(from / 8, (byte)bits);
        }

        page.Truncate(count * sizeof(int));
    }

    private static (byte[], byte[]) BoundsOf<T>(ReadOnlySpan<T> values)
        where T : struct, INumber<T>
    {
        var vectors = MemoryMarshal.Cast<T, Vector<T>>(values);
        Vector<T> lows = new(values[0]), highs = lows;
        foreach (var vector in vectors)
        {
            (lows, highs) = (Vector.Min(lows, vector), Vector.Max(highs, vector));
        }

        T least = values[0], greatest = least;
        for (int lane = 0; lane < Vector<T>.Count; lane++)
        {
            (least, greatest) = (T.Min(least, lows[lane]), T.Max(greatest, highs[lane]));
        }

        foreach (T value in values[(vectors.Length * Vector<T>.Count)..])
        {
            (least, greatest) = (T.Min(least, value), T.Max(greatest, value));
        }

        // The format asks for −0 where a real minimum is zero.
        least = T.IsZero(least) ? -T.Zero : least;
        return (MemoryMarshal.AsBytes<T>([least]).ToArray(), MemoryMarshal.AsBytes<T>([greatest]).ToArray());
    }
}
