using System.Buffers;
using System.Buffers.Binary;
using System.Globalization;
using QCStream.Storage.Tables;

namespace QCStream.Runs.Results;

/// <summary>The ids of communities, families and lineages: 64-bit hashes, which tables hold as 16 hex digits.</summary>
internal static class HexId
{
    public const int Digits = 16;

    private static readonly SearchValues<byte> Alphabet = SearchValues.Create("0123456789abcdef"u8);

    public static string Text(ulong id) => id.ToString("x16", CultureInfo.InvariantCulture);

    public static void Write(ulong id, Span<byte> digits)
    {
        Span<byte> bytes = stackalloc byte[sizeof(ulong)];
        BinaryPrimitives.WriteUInt64BigEndian(bytes, id);
        Convert.TryToHexStringLower(bytes, digits, out _);
    }

    public static ulong? Parse(ReadOnlySpan<byte> digits) =>
        digits.Length == Digits && !digits.ContainsAnyExcept(Alphabet)
            ? ulong.Parse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture)
            : null;

    /// <summary>One row group of a column of ids without nulls.</summary>
    public static ulong[] Read(ParquetTableReader table, string column, int group)
    {
        var (texts, ids) = (new PlainValues(), new ulong[table.RowsOf(group)]);
        table.ReadText(column, group, texts);
        for (int row = 0, at = 0; row < ids.Length; row++)
        {
            ids[row] = Parse(PlainValues.TextAt(texts.Bytes, ref at)) ?? throw new InputException(
                $"{table.Path}: the column {column} has an id that is not 16 hex digits; run the search again.");
        }

        return ids;
    }

    public static Column ColumnOf(string name, Func<int, ulong?> idOf, bool nullable = false) =>
        Column.Utf8(name, (first, count, page) =>
        {
            for (int i = 0; i < count; i++)
            {
                if (idOf(first + i) is { } id)
                {
                    Write(id, page.AppendText(Digits));
                }
                else
                {
                    page.SetNull(i);
                }
            }
        }, nullable);
}
