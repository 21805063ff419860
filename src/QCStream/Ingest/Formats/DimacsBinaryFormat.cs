using System.Numerics;
using QCStream.Ingest.Building;
using QCStream.Ingest.Literals;
using QCStream.Ingest.Messages;
using QCStream.Ingest.Reading;
using QCStream.Ingest.Streams;

namespace QCStream.Ingest.Formats;

/// <summary>
/// The binary DIMACS form: the length of a text preamble, the preamble, and the lower triangle of the adjacency
/// matrix, in which row i (from 0) takes i / 8 + 1 bytes, high bit first.
/// </summary>
internal static class DimacsBinaryFormat
{
    private const int MostPreamble = 1 << 20;

    public static bool Starts(ReadOnlySpan<byte> start) =>
        start.IndexOfAnyExceptInRange((byte)'0', (byte)'9') is > 0 and <= 7 and int digits
        && start[digits..]
            is [(byte)'\n', (byte)'c' or (byte)'p', (byte)' ' or (byte)'\t' or (byte)'\n' or (byte)'\r', ..];

    public static void Read(ByteSource source, ReadContext context)
    {
        if (context.Options.MinWeight is not null)
        {
            throw Faults.NoWeights(source.Name);
        }

        var (vertices, edges, line) = ReadPreamble(source);
        EdgeSink sink = context.Builder.SinkOf(0, undirected: true);
        long found = 0;
        for (int row = 0; row < vertices; row++)
        {
            context.Cancel.ThrowIfCancellationRequested();
            int length = (row / 8) + 1;
            ReadOnlySpan<byte> bytes = source.Peek(length);
            if (bytes.Length < length)
            {
                throw Faults.Fewer(source.Name, line, vertices, row, "matrix rows");
            }

            for (int at = 0; at < length; at++)
            {
                for (uint bits = bytes[at]; bits != 0; bits &= bits - 1, found++)
                {
                    int column = (8 * at) + 7 - BitOperations.TrailingZeroCount(bits);
                    sink.Add(row + 1, column <= row ? column + 1
                        : throw Faults.Damaged(source.Name, $"row {row + 1} has a bit past the diagonal"));
                }
            }

            source.Skip(length);
        }

        // The matrix is whole, so a count of both directions is no sign of a cut.
        DeclaredCounts.Check(context, source.Name, line, edges == 2 * found ? found : edges, found, "edges");
        context.Builder.Declare(1, vertices);
    }

    private static (int Vertices, long Edges, long Line) ReadPreamble(ByteSource source)
    {
        int start = source.Peek(8).IndexOf((byte)'\n') + 1;
        int end = start + int.Parse(source.Peek(start)[..(start - 1)], provider: null);
        if (end > MostPreamble || source.Peek(end).Length < end)
        {
            throw Faults.Damaged(source.Name, "the preamble of the binary DIMACS form is incomplete");
        }

        string[] lines = LegacyText.Decode(source.Peek(end)[start..end]).Split('\n');
        source.Skip(end);
        for (int index = 0; index < lines.Length; index++)
        {
            if (DimacsFormat.ProblemOf(lines[index].Split([' ', '\t', '\r'], StringSplitOptions.RemoveEmptyEntries))
                is var (vertices, edges))
            {
                return (Faults.CheckVertices(source.Name, index + 2, vertices), edges, index + 2);
            }
        }

        throw Faults.Damaged(source.Name, "the preamble of the binary DIMACS form has no line 'p edge VERTICES EDGES'");
    }
}
