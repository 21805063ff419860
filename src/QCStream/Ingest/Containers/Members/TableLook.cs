using QCStream.Ingest.Columnar;
using QCStream.Ingest.Containers.Compression;
using QCStream.Ingest.Formats;
using QCStream.Ingest.Streams;
using QCStream.Ingest.Tables;
using QCStream.Runtime;

namespace QCStream.Ingest.Containers.Members;

/// <summary>What the start of a file says that it lists.</summary>
internal enum Look
{
    Unknown,
    Edges,
    Vertices,
}

/// <summary>Tells tables of edges from tables of vertices by their first rows.</summary>
internal static class TableLook
{
    private static readonly string[] KeyNames = ["id", "nodeid", "vertexid", "name", "key", "node", "vertex"];

    /// <param name="spool">Copies a Parquet table that is not a file of its own, since its end comes first.</param>
    public static Look Of(ByteSource source, Workspace workspace, Func<Stream, FileStream>? spool)
    {
        try
        {
            ReadOnlySpan<byte> start = source.Peek(CompressedStream.MagicLength);
            if (CompressedStream.Recognise(start) is { } decompress)
            {
                using DecodingStream inner = decompress(source, new Lanes(workspace, 1));
                return OfText(new ByteSource(inner, source.Name, ""));
            }

            if (!ParquetFormat.Starts(start))
            {
                return OfText(source);
            }

            using FileStream? copy = source.File is null ? spool?.Invoke(source) : null;
            return (copy ?? source.File) is { } file && new ParquetFile(file) is var table
                ? Of([[.. table.Fields.Select(field => field.Name)], .. ParquetFormat.Sample(table, workspace)])
                : Look.Unknown;
        }
        catch (Exception error) when (error is InputException || DecodingStream.IsCausedByData(error))
        {
            // It fails again if it is read.
            return Look.Unknown;
        }
    }

    private static Look OfText(ByteSource source) =>
        Of([.. new TextHead(source).Table.Rows.Select(row => row.Cells)]);

    /// <summary>A table of vertices has each once, in its first column, and says something else about it.</summary>
    private static Look Of(List<string[]> rows)
    {
        if (rows is not [[var name, ..] header, _, ..] || ColumnNames.NamesEnds(header))
        {
            return rows.Count > 1 && rows[0].Length > 1 ? Look.Edges : Look.Unknown;
        }

        Column[] columns = Column.All(rows[1..], header.Length);
        var first = new ColumnPair(columns[0], columns[1]);
        string second = header.ElementAtOrDefault(1) ?? "";
        bool isPlainKey = KeyNames.Contains(ColumnNames.KeyOf(name));
        return new Choice<Look>(
        [
            new(Look.Unknown, "perhaps edges", "",
                new(+3, "most tables are"),
                new(+9, "the second column is named as a vertex",
                    !isPlainKey && (ColumnNames.IsRole(second) || ColumnNames.IsKey(second))),
                new(+9, "two further columns draw on the same ids", !ColumnNames.IsKindOfVertex(name)
                    && columns.Skip(1).Zip(columns.Skip(2)).Any(pair => new ColumnPair(pair.First, pair.Second)
                        is { ShareIds: true, Shared: >= Amounts.Several } ends
                        && (!ends.AreIntegers || header.Length < Amounts.Enough)))),
            new(Look.Vertices, "vertices", "",
                new(+4, "the first column is named as a key", isPlainKey || ColumnNames.IsKey(name)
                    || (ColumnNames.IsKindOfVertex(name) && !first.ShareIds && !ColumnNames.IsKindOfVertex(second))),
                new(+4, "the second column is of another kind", first.Source.Kind != first.Target.Kind),
                new(+4, "the second column holds a class or a flag",
                    first.Target.HasFewValues && first.Target.Distinct < Amounts.Enough),
                new(+4, "many columns of numbers follow",
                    columns.Length >= Amounts.Enough && !ColumnNames.IsRole(second)
                    && columns.Skip(1).All(column => column.Kind is CellKind.Integer or CellKind.Fraction)),
                new(Sign.RulesOut, "an id starts several rows", first.Source.Distinct < first.Source.Cells.Length)),
        ]).Best.Value;
    }
}
