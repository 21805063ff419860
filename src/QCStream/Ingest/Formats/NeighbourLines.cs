using QCStream.Ingest.Building;
using QCStream.Ingest.Ids;
using QCStream.Ingest.Literals;
using QCStream.Ingest.Messages;
using QCStream.Ingest.Reading;
using QCStream.Ingest.Tables;
using QCStream.Ingest.Text;

namespace QCStream.Ingest.Formats;

/// <summary>Reads lines that start with a vertex and end with its neighbours, if it has any.</summary>
/// <param name="firstNeighbour">The field at which the neighbours start.</param>
internal sealed class NeighbourLines(ReadContext context, EdgeSink sink, byte separator, int firstNeighbour)
{
    /// <summary>Room for a hub with millions of neighbours.</summary>
    private const int MaxLine = 64 << 20;

    private readonly Fields fields = new();
    private readonly TableSink table = new(context, sink);
    private bool notedMissingValue;

    public static void Read(TextHead head, ReadContext context, byte separator, int firstNeighbour)
    {
        if (context.Options.MinWeight is not null)
        {
            throw Faults.NoWeights(head.Name);
        }

        context.Builder.IsUndirected = context.Options.Bipartite;
        LinePipeline.Run(head.Source, context, new LinePlan(1) { MaxLine = MaxLine },
            sink => new NeighbourLines(context, sink, separator, firstNeighbour).Parse);
    }

    private void Parse(LineChunk chunk)
    {
        for (int line = 0; line < chunk.Lines; line++)
        {
            if (!Fields.IsComment(Fields.Trim(chunk.Line(line))))
            {
                fields.Split(chunk.Line(line), separator);
                Accept(chunk, line);
            }
        }
    }

    private void Accept(LineChunk chunk, int line)
    {
        // A spreadsheet pads the shorter rows.
        int width = fields.Count;
        while (width > 0 && fields[width - 1].IsEmpty)
        {
            width--;
        }

        if (fields.Unclosed >= 0 || (width > 1 && width <= firstNeighbour))
        {
            throw chunk.Error(line, $"{Faults.Quote(chunk.Line(line))} ends within a quote or before its target. "
                + "Complete the line, or check --format.");
        }

        ReadOnlySpan<byte> vertex = width == 0 ? [] : Checked(chunk, line, fields[0]);
        if (width == 1)
        {
            table.AddVertex(vertex, isTarget: false);
        }

        for (int field = firstNeighbour; field < width; field++)
        {
            table.Add(vertex, Checked(chunk, line, fields[field]));
        }
    }

    private ReadOnlySpan<byte> Checked(LineChunk chunk, int line, ReadOnlySpan<byte> id)
    {
        if (!notedMissingValue && Digits.IsMissingValue(id))
        {
            notedMissingValue = true;
            context.NoteMissingValue(chunk.NumberOf(line), chunk.Error(line, IdChecks.MissingValue(id)));
        }

        return IdChecks.FaultOf(id, context.Options.Ids) is { } fault ? throw chunk.Error(line, fault) : id;
    }
}
