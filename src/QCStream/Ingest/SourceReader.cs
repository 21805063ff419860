using QCStream.Graphs;
using QCStream.Ingest.Containers;
using QCStream.Ingest.Formats;
using QCStream.Ingest.Text;

namespace QCStream.Ingest;

/// <summary>Hands an input to the reader of its format.</summary>
internal sealed class SourceReader(ReadContext context)
{
    private const int Signature = 512;

    /// <summary>From the most telling mark to the least; an edge list has none.</summary>
    private static readonly ITextFormat[] TextFormats =
        [new MatrixMarketFormat(), new DimacsFormat(), new PajekFormat(), new MetisFormat(), new EdgeListFormat()];

    private GraphFormat Wanted => context.Options.Format;

    /// <summary>Reads a source that is in no container and is not empty.</summary>
    public void Read(ByteSource source)
    {
        context.Part++;
        ReadOnlySpan<byte> start = source.Peek(Signature);
        if (context.Stored is not null || Wanted == GraphFormat.Qcg || start.StartsWith(QcgHeader.Magic[..4]))
        {
            context.Stored = context.Part == 1 && context.SoleOutput is { } output
                ? output.Copy(source, source.Name, context.Workspace.Pool)
                : throw Faults.In(source.Name, "a .qcg file is a whole graph. Give it as the only input.");
        }
        else if (Wanted == GraphFormat.Parquet || (Wanted == GraphFormat.Auto && ParquetFormat.Starts(start)))
        {
            ParquetFormat.Read(source, context);
        }
        else if (Wanted is GraphFormat.Auto or GraphFormat.Dimacs && DimacsBinaryFormat.Starts(start))
        {
            DimacsBinaryFormat.Read(source, context);
        }
        else
        {
            ForeignFiles.RefuseBinary(source.Name, start);
            using Stream? transcoded = TextEncodings.ToUtf8(source, context);
            ReadText(
                new TextHead(transcoded is null ? source : new ByteSource(transcoded, source.Name, source.FileName)));
        }
    }

    private void ReadText(TextHead head)
    {
        if (Wanted == GraphFormat.Auto)
        {
            ForeignFiles.RefuseText(head);
        }

        // Options about headers and columns say that the input is a table, unless its marks say otherwise.
        bool isTable = context.Options.Columns is not null || context.Options.Header != HeaderMode.Auto;
        ITextFormat found = TextFormats.First(format => Wanted != GraphFormat.Auto
            ? format.Kind == Wanted
            : !(isTable && format.Kind == GraphFormat.Metis) && format.Recognises(head));
        if (isTable && found.Kind != GraphFormat.EdgeList)
        {
            context.Notice(
                head.Name, $"--columns and --header do not apply to the format {ReadOptionText.NameOf(found.Kind)}.");
        }

        found.Read(head, context);
    }
}
