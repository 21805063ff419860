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
        Of([.. SeparatorChoice.Split(new TextHead(source)).Rows.Select(row => row.Cells)]);

    /// <summary>
    /// A table of vertices has each once, in its first column, and says something else about it. The header, or a
    /// second column of another type, must confirm that this is no chance.
    /// </summary>
    private static Look Of(List<string[]> rows)
    {
        if (rows is not [[var name, ..] header, _, ..] || ColumnNames.NamesEnds(header))
        {
            return rows.Count > 1 && rows[0].Length > 1 ? Look.Edges : Look.Unknown;
        }

        string[] keys = Column(rows, 0), others = Column(rows, 1);
        bool isKeyed = keys.Distinct().Count() == keys.Length;
        bool isNamedKey = KeyNames.Contains(ColumnNames.KeyOf(name));
        bool differsInType = keys.All(TableSample.IsNumber)
            ? !others.Any(TableSample.IsNumber)
            : !keys.Any(TableSample.IsNumber) && others.All(TableSample.IsNumber);
        return isKeyed && (isNamedKey || differsInType) && !HasEndsFurtherOn(rows) ? Look.Vertices : Look.Unknown;
    }

    /// <summary>Whether two further columns share values, as the ends of edges behind a row id do.</summary>
    private static bool HasEndsFurtherOn(List<string[]> rows) => Enumerable.Range(0, rows[0].Length).Skip(2)
        .Any(column => Column(rows, column).Intersect(Column(rows, column - 1)).Count(cell => cell != "") > 2);

    private static string[] Column(List<string[]> rows, int column) =>
        [.. rows.Skip(1).Select(row => row.ElementAtOrDefault(column) ?? "")];
}
