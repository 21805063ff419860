using QCStream.Graphs;
using QCStream.Ingest.Containers;
using QCStream.Ingest.Formats;
using QCStream.Ingest.Text;

namespace QCStream.Ingest;

/// <summary>Unwraps the containers around an input, and hands what is inside to its format.</summary>
internal sealed class SourceReader(ReadContext context)
{
    private const int MostLayers = 5;
    private const int Signature = 512;
    private const long WorthAThread = 1 << 20;

    /// <summary>From the most telling mark to the least; an edge list has none.</summary>
    private static readonly ITextFormat[] TextFormats =
        [new MatrixMarketFormat(), new DimacsFormat(), new PajekFormat(), new MetisFormat(), new EdgeListFormat()];

    private GraphFormat Wanted => context.Options.Format;

    public void Read(string path)
    {
        using Stream input = path == "-" ? Console.OpenStandardInput() : InputFiles.Open(path);
        Span<byte> start = stackalloc byte[16];
        bool readsAhead = input is not FileStream { CanSeek: true } file
            || (file.Length > WorthAThread
                && CompressedStream.Recognise(start[..RandomAccess.Read(file.SafeFileHandle, start, 0)]) is not null);
        using Stream? ahead = readsAhead ? new ReadAheadStream(input, context.Cancel) : null;
        Unwrap(new ByteSource(ahead ?? input, InputFiles.NameOf(path), path) { Counted = context.CountBytes }, 0);
    }

    private void Unwrap(ByteSource source, int layers)
    {
        context.Cancel.ThrowIfCancellationRequested();
        if (layers > MostLayers)
        {
            throw Faults.In(source.Name, $"archives are nested more than {MostLayers} deep. Unpack the graph first.");
        }

        ReadOnlySpan<byte> start = source.Peek(Signature);
        if (CompressedStream.Recognise(start) is { } decompress)
        {
            using CompressedStream stream = decompress(source);
            var inner = new ByteSource(stream, source.Name, MemberNames.Uncompressed(source.FileName));
            stream.ReadChecked(() => Unwrap(inner, layers + 1));
        }
        else if (Archives.IsZip(start))
        {
            new Archives(source, context, entry => Unwrap(entry, layers + 1)).ReadZip();
        }
        else if (TarStream.Starts(start))
        {
            new Archives(source, context, entry => Unwrap(entry, layers + 1)).ReadTar();
        }
        else if (!start.IsEmpty)
        {
            Read(source);
        }
    }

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
