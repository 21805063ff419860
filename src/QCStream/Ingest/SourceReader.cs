using QCStream.Graphs;
using QCStream.Ingest.Formats;
using QCStream.Ingest.Messages;
using QCStream.Ingest.Reading;
using QCStream.Ingest.Streams;
using QCStream.Ingest.Tables;
using QCStream.Ingest.Text;

namespace QCStream.Ingest;

/// <summary>Hands an input to the reader of its format.</summary>
internal sealed class SourceReader(ReadContext context, TableNotes notes)
{
    private const int Signature = 512;

    /// <summary>From the most telling mark to the least; an edge list has none.</summary>
    private readonly ITextFormat[] documents = [new GraphMLFormat(), new GexfFormat(), new GmlFormat()],
        markedLines = [new MatrixMarketFormat(notes), new DimacsFormat(), new PajekFormat()],
        bareLines = [new MetisFormat(), new AdjacencyMatrixFormat(), new SifFormat(), new AdjacencyListFormat()];

    private readonly ITextFormat table = new EdgeListFormat(notes);

    private GraphFormat Wanted => context.Options.Format;

    /// <summary>Reads a source that is in no container and is not empty.</summary>
    public void Read(ByteSource source)
    {
        context.Part++;
        ReadOnlySpan<byte> start = source.Peek(Signature);
        bool isStored = start.StartsWith(QcgHeader.Magic[..4]);
        if (!isStored && (Wanted == GraphFormat.Qcg || (Wanted == GraphFormat.Parquet && !start.StartsWith("PAR"u8))))
        {
            throw Faults.In(
                source.Name, $"it does not begin as the format {ReadOptionText.NameOf(Wanted)} does. Check --format.");
        }

        if (context.Stored is not null || isStored)
        {
            context.Stored = context.Part == 1 && context.SoleOutput is { } output
                ? output.Copy(source, source.Name, context.Workspace.Pool)
                : throw Faults.In(source.Name, "beside other inputs, a .qcg must be a plain file. Unpack or save it.");
        }
        else if (Wanted == GraphFormat.Parquet || (Wanted == GraphFormat.Auto && ParquetFormat.Starts(start)))
        {
            CheckOptions(source.Name, GraphFormat.Parquet, hasLabels: false, hasSides: true);
            ParquetFormat.Read(source, context, notes);
        }
        else if (Wanted is GraphFormat.Auto or GraphFormat.Dimacs && DimacsBinaryFormat.Starts(start))
        {
            CheckOptions(source.Name, GraphFormat.Dimacs, hasLabels: false, hasSides: false);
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
        bool isTable = context.Options.Columns is not null || context.Options.Header != HeaderMode.Auto;
        ITextFormat found = Wanted == GraphFormat.Auto
            ? Recognise(head)
            : documents.Concat(markedLines).Concat(bareLines).FirstOrDefault(format => format.Kind == Wanted, table);
        if (isTable && found != table)
        {
            context.Notice(
                head.Name, $"--columns and --header do not apply to the format {ReadOptionText.NameOf(found.Kind)}.");
        }

        CheckOptions(head.Name, found.Kind, found.HasLabels, found.HasSides);
        found.Read(head, context);
    }

    private ITextFormat Recognise(TextHead head)
    {
        if (Array.Find(documents, format => format.Recognises(head)) is { } document)
        {
            return document;
        }

        ForeignFiles.RefuseText(head);

        // Options about headers and columns say that the input is a table, unless its marks say otherwise.
        bool Suits(ITextFormat format) => context.Options.Columns is null && context.Options.Header switch
        {
            HeaderMode.Yes => format.Kind == GraphFormat.AdjacencyMatrix,
            HeaderMode.No => format.Kind != GraphFormat.Metis,
            _ => true,
        };
        return markedLines.Concat(bareLines.Where(Suits)).FirstOrDefault(format => format.Recognises(head), table);
    }

    private void CheckOptions(string name, GraphFormat format, bool hasLabels, bool hasSides)
    {
        string? fault = context.Options.Ids == IdType.Labels && !hasLabels ? "has no labels. Leave out --ids label."
            : context.Options.Bipartite && !hasSides ? "has one kind of vertex. Leave out --bipartite."
            : context.Options.Where.Count > 0 && format is not (GraphFormat.EdgeList or GraphFormat.Parquet)
                ? "has no columns. Leave out --where, or add --format edgelist if this is a table."
            : null;
        if (fault is not null)
        {
            throw Faults.In(name, $"the format {ReadOptionText.NameOf(format)} {fault}");
        }
    }
}
