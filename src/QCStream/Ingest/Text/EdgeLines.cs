using QCStream.Ingest.Building;
using QCStream.Ingest.Messages;
using QCStream.Ingest.Reading;
using QCStream.Ingest.Streams;

namespace QCStream.Ingest.Text;

/// <summary>Reads the body of any format that has one edge a line.</summary>
internal static class EdgeLines
{
    /// <summary>Returns the range of the ids, and the number of edges including those that were skipped.</summary>
    /// <param name="seen">Is shown each chunk, on its worker.</param>
    /// <param name="prepare">Likewise, before the chunk is parsed.</param>
    public static CodeRange Read(
        ByteSource source,
        long firstLine,
        LineLayout layout,
        ReadContext context,
        Action<LineChunk>? seen = null,
        Action<LineChunk>? prepare = null)
    {
        if (context.Options.MinWeight is not null && layout.Columns.Weight < 0)
        {
            throw Faults.NoWeightColumn(source.Name);
        }

        bool isQuoted = layout.Separator != Fields.Blanks && source.Peek(1).Contains((byte)'"');
        var plan = new LinePlan(firstLine) { QuotedFieldsAfter = isQuoted ? layout.Separator : (byte)0 };
        RowFilter? filter = context.FilterFor(layout.Names, source.FileName);
        List<VectorParser> parsers = [];
        prepare += layout.HasDoubleColons ? chunk => Fields.ReplaceDoubleColons(chunk.From(0)) : null;
        context.Builder.TakeRange();
        LinePipeline.Run(source, context, plan, sink =>
        {
            var parser = new VectorParser(layout, context, sink, filter);
            lock (parsers)
            {
                parsers.Add(parser);
            }

            return prepare + parser.Parse + seen;
        });
        if (parsers.Sum(parser => parser.Careful.EdgeLikeComments) is > 0 and long comments)
        {
            context.Notice(
                source.Name, $"skipped {comments} lines that start with # or % as comments; quote such a field.");
        }

        long unmatched = parsers.Sum(parser => parser.Careful.Unmatched);
        context.CountUnmatched(unmatched);
        CodeRange range = context.Builder.TakeRange();
        return range with { Edges = range.Edges + unmatched + parsers.Sum(parser => parser.Careful.Skipped) };
    }
}
