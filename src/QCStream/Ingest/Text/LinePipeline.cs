using QCStream.Ingest.Building;
using QCStream.Ingest.Messages;
using QCStream.Ingest.Reading;
using QCStream.Ingest.Streams;
using QCStream.Runtime;

namespace QCStream.Ingest.Text;

/// <summary>What a format needs from the chunks that its text is cut into.</summary>
/// <param name="FirstLine">The number of the line at which the source stands.</param>
internal sealed record LinePlan(long FirstLine)
{
    public int MaxLine { get; init; } = LineChunk.MaxLine;

    /// <summary>Whether one parser must see all chunks, in order.</summary>
    public bool InOrder { get; init; }

    /// <summary>The separator of a table whose quoted fields may hold line ends, or 0.</summary>
    public byte QuotedFieldsAfter { get; init; }

    /// <summary>For formats whose lines are numbered records: counts those of a chunk, before any is parsed.</summary>
    public Func<LineChunk, long>? CountRecords { get; init; }
}

/// <summary>
/// The parsing stage: runs a parser on each worker over the chunks of a text. A failure stops the supply, but the
/// chunks already taken are finished, so the error that is reported is the first in the file on any number of threads.
/// </summary>
internal static class LinePipeline
{
    /// <param name="parserFor">Gives the parser of a worker, which adds to that worker's sink.</param>
    public static void Run(
        ByteSource source, ReadContext context, LinePlan plan, Func<EdgeSink, Action<LineChunk>> parserFor)
    {
        OrderedSum lineCounts = new(), recordCounts = new();
        LineChunk Create() => new(context.Workspace, source.Name, lineCounts, plan.FirstLine);
        int threads = context.Workspace.Pool.Readers;
        using IChunkSource chunks = source.File is { } file
            && plan is { InOrder: false, QuotedFieldsAfter: 0, MaxLine: LineChunk.MaxLine }
            ? new FileChunks(file, source.Consumed, context.ChunkSize, threads, Create, source.Counted)
            : new StreamChunks(source, plan, context.ChunkSize, threads, Create);

        var failure = new FirstFailure();
        context.Workspace.Pool.Run(chunks.Workers, worker =>
        {
            LineChunk? chunk = null;
            try
            {
                EdgeSink sink = context.Builder.SinkOf(worker);
                for (Action<LineChunk> parse = parserFor(sink); (chunk = chunks.Next(worker)) is not null; chunk = null)
                {
                    context.Cancel.ThrowIfCancellationRequested();
                    chunk.FindLines();
                    if (plan.CountRecords is { } count)
                    {
                        recordCounts.Add(chunk.Index, count(chunk));
                        chunk.RecordsBefore = recordCounts.Before(chunk.Index);
                    }

                    CheckLengths(chunk, plan.MaxLine);
                    parse(chunk);
                    sink.Flush();
                    WorkProfile.NextItem();
                }
            }
            catch (Exception error)
            {
                chunks.Stop();
                failure.Note(chunk?.Index ?? -1, error);
                if (chunk is null || error is not InputException)
                {
                    lineCounts.Abandon();
                    recordCounts.Abandon();
                }
            }
        });
        failure.Throw();
    }

    /// <summary>Only the first and the last line of a chunk can be longer than a chunk.</summary>
    private static void CheckLengths(LineChunk chunk, int limit)
    {
        foreach (int line in (ReadOnlySpan<int>)[0, chunk.Lines - 1])
        {
            if (chunk.Length > limit && chunk.Line(line).Length > limit)
            {
                throw chunk.Error(line, chunk.Line(line).Contains((byte)0)
                    ? Faults.NotText
                    : $"the line is longer than the limit of {limit >> 20} MiB. Write one edge a line, and check the "
                        + "line ends.");
            }
        }
    }
}
