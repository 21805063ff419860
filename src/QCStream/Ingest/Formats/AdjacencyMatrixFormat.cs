using System.Text;
using QCStream.Ingest.Building;
using QCStream.Ingest.Ids;
using QCStream.Ingest.Messages;
using QCStream.Ingest.Reading;
using QCStream.Ingest.Tables;
using QCStream.Ingest.Text;

namespace QCStream.Ingest.Formats;

/// <summary>
/// A block of numbers, in which each that is not zero is an edge, as pandas, R and NumPy write it. The column labels
/// are the ids; without them, the positions from 1.
/// </summary>
internal sealed class AdjacencyMatrixFormat : ITextFormat
{
    public GraphFormat Kind => GraphFormat.AdjacencyMatrix;

    public bool HasSides => true;

    /// <summary>A block of 0 and 1 that is not square is claimed too, so that it does not pass for edges.</summary>
    public bool Recognises(TextHead head) => head.Table.Width > 2 && head.Table.Rows.Count <= 2 * head.Table.Width
        && MatrixShape.Readings(head.Table).Any(shape => shape.IsTelling(head.IsWhole) || shape.IsBlockOfBits);

    public void Read(TextHead head, ReadContext context)
    {
        MatrixShape shape = ShapeOf(head);
        if (context.Options.Format == GraphFormat.Auto)
        {
            context.Notice(head.Name, "read it as an adjacency matrix"
                + (shape.Header is null ? ", whose vertices are numbered from 1" : "")
                + "; --format edges reads one edge a line.");
        }

        HeadLine top = (shape.Header ?? shape.Rows[0]).Line;
        long line = top.Number, rows = 0;
        foreach (HeadLine title in head.Lines.TakeWhile(title => title.Number < line))
        {
            context.Notice(head.Name, title.TitleNotice);
        }

        IEnumerable<string> names = shape.Labels ?? Enumerable.Range(1, shape.Size).Select(id => $"{id}");
        byte[][] labels = [.. names.Select(Encoding.UTF8.GetBytes).Select(label =>
            IdChecks.FaultOf(label, context.Options.Ids) is { } bad ? throw Faults.At(head.Name, line, bad) : label)];
        byte separator = head.Table.Separator;
        var plan = new LinePlan(shape.Header is null ? head.SkipTo(top) : head.SkipThrough(top))
        {
            CountRecords = chunk =>
            {
                int count = Enumerable.Range(0, chunk.Lines).Count(row => IsRow(chunk.Line(row), separator));
                Interlocked.Add(ref rows, count);
                return count;
            },
        };
        context.Builder.IsUndirected = context.Options.Bipartite;
        LinePipeline.Run(head.Source, context, plan, sink => new Parser(shape, labels, separator, context, sink).Parse);
        if (rows < shape.Size && !context.Options.Bipartite)
        {
            throw Faults.At(head.Name, line, $"the matrix has {shape.Size} columns, but only {rows} rows, so the "
                + "file is cut short. If rows and columns are different things, pass --bipartite.");
        }

        var table = new TableSink(context, context.Builder.SinkOf(0));
        Array.ForEach(labels, label => table.AddVertex(label, isTarget: true));
    }

    /// <summary>The reading with evidence; else labels are what is no number.</summary>
    private static MatrixShape ShapeOf(TextHead head)
    {
        MatrixShape[] readings = [.. MatrixShape.Readings(head.Table)];
        return Array.Find(readings, shape => shape.IsTelling(head.IsWhole))
            ?? Array.Find(readings, shape => shape is { Header.Cells: ["", ..], FirstCell: 1 })
            ?? readings.LastOrDefault()
            ?? throw Faults.At(head.Name, head.Lines.FirstOrDefault()?.Number ?? 1,
                "an adjacency matrix has equal rows of numbers, and no label twice. Check the rows, or --format.");
    }

    private static bool IsRow(ReadOnlySpan<byte> line, byte separator) =>
        Fields.Trim(line) is var text && text.ContainsAnyExcept(separator) && !Fields.IsComment(text);

    private sealed class Parser(MatrixShape shape, byte[][] labels, byte separator, ReadContext context, EdgeSink sink)
    {
        private readonly Fields fields = new();
        private readonly TableSink table = new(context, sink);

        /// <summary>Where R has mended the column labels, <c>X1</c> for <c>1</c>, a row goes by its place.</summary>
        private readonly bool usesRowLabels =
            shape.HasLabelsOnBothEdges || (context.Options.Bipartite && shape.FirstCell == 1);

        public void Parse(LineChunk chunk)
        {
            long row = chunk.RecordsBefore;
            for (int line = 0; line < chunk.Lines; line++)
            {
                if (IsRow(chunk.Line(line), separator))
                {
                    fields.Split(chunk.Line(line), separator);
                    AddRow(chunk, line, row++);
                }
            }
        }

        private void AddRow(LineChunk chunk, int line, long row)
        {
            string? fault = fields.Count != shape.Rows[0].Cells.Length
                    ? $"the row has {fields.Count} fields, but the first has {shape.Rows[0].Cells.Length}. "
                        + "Complete it, or check --format."
                : row >= labels.Length && !context.Options.Bipartite
                    ? $"the matrix has more rows than its {labels.Length} columns. If they are different things, "
                        + "pass --bipartite."
                : usesRowLabels ? IdChecks.FaultOf(fields[0], context.Options.Ids)
                : null;
            ReadOnlySpan<byte> source = fault is not null ? throw chunk.Error(line, fault)
                : usesRowLabels ? fields[0]
                : context.Options.Bipartite ? Encoding.UTF8.GetBytes($"{row + 1}")
                : labels[row];
            table.AddVertex(source, isTarget: false);
            for (int column = 0; column < labels.Length; column++)
            {
                ReadOnlySpan<byte> cell = fields[shape.FirstCell + column];
                double weight = MatrixShape.ValueOf(cell)
                    ?? throw chunk.Error(line, $"{Faults.Quote(cell)} is no number. Correct it, or check --format.");
                if (weight != 0 && table.Admits(weight))
                {
                    table.Add(source, labels[column]);
                }
            }
        }
    }
}
