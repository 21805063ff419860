using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using QCStream.Ingest.Literals;
using QCStream.Ingest.Reading;
using QCStream.Runtime;

namespace QCStream.Ingest.Text;

/// <summary>
/// Puts <c>--where</c> before <see cref="IntegerLines"/>, in a chunk without quotes. One vector compare finds all
/// fields of a line, and nothing branches on whether it matches.
/// </summary>
/// <param name="lastStop">Bytes up to this one end a plain field.</param>
internal sealed class MatchingLines(RowFilter filter, byte separator, byte lastStop, IntegerLines integers)
{
    /// <summary>A batch is judged in vain behind a line with other ids, so the batches start small and grow.</summary>
    private const int LeastBatch = 4, MostBatch = 128;

    /// <summary>Returns the first line that is of another kind.</summary>
    /// <param name="unmatched">How many of the lines before it failed a condition.</param>
    [SkipLocalsInit]
    public int Parse(LineChunk chunk, int line, out int unmatched)
    {
        Span<int> kept = stackalloc int[MostBatch];
        int from = line, added = 0;
        for (int batch = LeastBatch; line < chunk.Lines; batch = Math.Min(2 * batch, MostBatch))
        {
            ReadOnlySpan<int> previousEnds = chunk.Ends.Slice(line, Math.Min(batch, chunk.Lines - line));
            var (judged, matching) = Choose(chunk.Text, previousEnds, kept);
            int parsed = integers.Parse(chunk, kept[..matching]);
            line = parsed < matching ? chunk.LineAt(kept[parsed] + 1) : line + judged;
            added += parsed;
            if (parsed < matching || judged < batch)
            {
                break;
            }
        }

        unmatched = line - from - added;
        return line;
    }

    /// <summary>Stops at a line that it cannot be sure of.</summary>
    private (int Judged, int Matching) Choose(RawSpan<byte> text, ReadOnlySpan<int> previousEnds, Span<int> kept)
    {
        const int Window = 64;
        bool isSpaced = separator == Fields.Blanks;
        Vector512<byte> one = Vector512.Create(separator), other = Vector512.Create(isSpaced ? (byte)'\t' : separator);
        Vector512<byte> lastControl = Vector512.Create(lastStop);
        (int Column, Condition Condition)[] tests = filter.Tests;
        int judged = 0, matching = 0;
        for (; judged < previousEnds.Length; judged++)
        {
            int start = previousEnds[judged] + 1;
            var bytes = text.Read<Vector512<byte>>(start);
            ulong gaps = (Vector512.Equals(bytes, one) | Vector512.Equals(bytes, other)).ExtractMostSignificantBits();
            ulong controls = Vector512.LessThanOrEqual(bytes, lastControl).ExtractMostSignificantBits() & ~gaps;

            // Blanks in a row are one separator, so the fields behind them are not counted here.
            int limit = BitOperations.TrailingZeroCount(controls | (isSpaced ? gaps & (gaps << 1) : 0));
            int row = (int)Outcome.Holds;
            foreach (var (column, condition) in tests)
            {
                ulong stops = gaps | controls, before = 0;
                for (int skipped = 0; skipped < column; skipped++)
                {
                    (before, stops) = (stops, stops & (stops - 1));
                }

                int first = column == 0 ? 0 : BitOperations.TrailingZeroCount(before) + 1;
                int end = BitOperations.TrailingZeroCount(stops);
                if (end == Window || end > limit
                    || (end == limit && text[start + end] is not ((byte)'\n' or (byte)'\r')))
                {
                    return (judged, matching);
                }

                row = Math.Min(row, (int)Fields.Test(condition, text, start + first, end - first));
            }

            if (row == (int)Outcome.Incomparable || !char.IsAsciiDigit((char)text[start]))
            {
                break;
            }

            kept[matching] = start - 1;
            matching += row / (int)Outcome.Holds;
        }

        return (judged, matching);
    }
}
