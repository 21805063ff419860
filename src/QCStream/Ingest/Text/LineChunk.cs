using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using QCStream.Ingest.Building;
using QCStream.Ingest.Messages;
using QCStream.Runtime;

namespace QCStream.Ingest.Text;

/// <summary>
/// A run of whole lines and the places of their ends. With those known, no line's parse waits for the one before.
/// A line ends with LF, or with a CR that no LF follows. The buffer is padded, so vector loads may pass its ends.
/// </summary>
internal sealed class LineChunk(Workspace workspace, string name, OrderedSum lineCounts, long firstLine) : IDisposable
{
    public const int MaxLine = 1 << 20;
    private const int Padding = 128;

    /// <summary>How far the search for line ends reads past the text, and writes past the last end.</summary>
    private const int Overshoot = 66;

    /// <summary>Room for the ends is first made as if lines had this length, since each page of it costs.</summary>
    private const int ShortLine = 8;

    private NativeArray<byte>? buffer;
    private NativeArray<int>? ends;
    private int offset;

    /// <summary>The position among the chunks of its input.</summary>
    public int Index { get; private set; }

    /// <summary>The whole buffer, in which <see cref="Ends"/> places the lines.</summary>
    public RawSpan<byte> Text { get; private set; }

    public int Length { get; private set; }

    /// <summary>For each line, and for one past the last, the place of the byte before it.</summary>
    public ReadOnlySpan<int> Ends => ends!.Slice(0, Lines + 1);

    public int Lines { get; private set; }

    /// <summary>Whether the input ends with it, but for a few blank lines.</summary>
    public bool IsLast { get; private set; }

    /// <summary>See <see cref="LinePlan.CountRecords"/>.</summary>
    public long RecordsBefore { get; set; }

    /// <summary>Including the line end. −1 if there is none, or only a last CR, which an LF may yet follow.</summary>
    public static int LengthOfFirstLine(ReadOnlySpan<byte> text)
    {
        int at = text.IndexOfAny((byte)'\n', (byte)'\r');
        return at < 0 ? -1
            : text[at] == '\n' ? at + 1
            : at + 1 == text.Length ? -1
            : at + (text[at + 1] == '\n' ? 2 : 1);
    }

    public static bool IsBlank(ReadOnlySpan<byte> text) => !text.ContainsAnyExceptInRange((byte)'\t', (byte)' ');

    /// <summary>The buffer with at least this length; its content is kept.</summary>
    public Span<byte> Buffer(int length)
    {
        if (buffer is null || buffer.Length < length + (2 * Padding))
        {
            var larger = workspace.Allocate<byte>(Math.Max(length + (2 * Padding), 2 * (buffer?.Length ?? 0)));
            buffer?.Span.CopyTo(larger.Span);
            buffer?.Dispose();
            buffer = larger;
        }

        return buffer.Slice(Padding, length);
    }

    /// <summary>Names the part of the buffer that holds the lines.</summary>
    public void Set(int index, int start, int end, bool isLast = false)
    {
        (Index, IsLast) = (index, isLast);
        offset = Padding + start;
        Text = buffer!.Raw();
        Length = end - start;
    }

    public void FindLines()
    {
        // After a last line without an end this adds one; after a last CR it only makes a CRLF of it.
        if (Length > 0 && Text[offset + Length - 1] != '\n')
        {
            Text[offset + Length++] = (byte)'\n';
        }

        buffer!.Slice(offset + Length, Overshoot).Clear();
        _ = TryFindLines(Length / ShortLine) || TryFindLines(Length);
        lineCounts.Add(Index, Lines);
    }

    /// <summary>Where a line starts in <see cref="Text"/>.</summary>
    public int StartOf(int line) => ends![line] + 1;

    /// <summary>The line that a place in <see cref="Text"/> belongs to, as a part or as its end.</summary>
    public int LineAt(int place) => (Ends.BinarySearch(place) is var found && found >= 0 ? found : ~found) - 1;

    /// <summary>Without the line end.</summary>
    public ReadOnlySpan<byte> Line(int line)
    {
        int start = StartOf(line), end = StartOf(line + 1) - 1;
        return Text.Span(start, end - start - (end > start && Text[end - 1] == '\r' ? 1 : 0));
    }

    /// <summary>From the start of a line to the end of the chunk.</summary>
    public Span<byte> From(int line) => Text.Span(StartOf(line), offset + Length - StartOf(line));

    /// <summary>The number of a line in its file. Waits until the earlier chunks have counted theirs.</summary>
    public long NumberOf(int line) => firstLine + lineCounts.Before(Index) + line;

    public InputException Error(int line, string message) => Faults.At(name, NumberOf(line), message);

    public void Dispose()
    {
        buffer?.Dispose();
        ends?.Dispose();
    }

    private bool TryFindLines(long room)
    {
        workspace.Buffer(ref ends, 1 + room + Overshoot);
        ends![0] = offset - 1;
        Lines = FindEnds(Text, offset, offset + Length, ends.Raw().From(1));
        return Lines >= 0;
    }

    /// <summary>Returns their number, or −1 if they do not fit.</summary>
    private static int FindEnds(RawSpan<byte> text, int from, int to, RawSpan<int> ends)
    {
        int found = 0;
        Vector512<byte> feed = Vector512.Create((byte)'\n'), carriage = Vector512.Create((byte)'\r');
        for (int at = from; at < to; at += 64)
        {
            if (found > ends.Length - Overshoot)
            {
                return -1;
            }

            var bytes = text.Read<Vector512<byte>>(at);
            var isEnd = Vector512.Equals(bytes, feed)
                | Vector512.AndNot(
                    Vector512.Equals(bytes, carriage), Vector512.Equals(text.Read<Vector512<byte>>(at + 1), feed));
            ulong bits = isEnd.ExtractMostSignificantBits();
            int count = BitOperations.PopCount(bits);
            if (Avx512Vbmi2.IsSupported && count <= 16)
            {
                var places = Avx512Vbmi2.Compress(Vector512<byte>.Zero, isEnd, Vector512<byte>.Indices);
                ends.Write(found, Avx512F.ConvertToVector512Int32(places.GetLower().GetLower()) + Vector512.Create(at));
            }
            else
            {
                WriteEnds(bits, at, ends.From(found));
            }

            found += count;
        }

        return found;
    }

    /// <summary>Writes six at a time, whether or not there are as many, so that the branch is rarely taken.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void WriteEnds(ulong bits, int at, RawSpan<int> next)
    {
        do
        {
            next[0] = at + BitOperations.TrailingZeroCount(bits);
            next[1] = at + BitOperations.TrailingZeroCount(bits &= bits - 1);
            next[2] = at + BitOperations.TrailingZeroCount(bits &= bits - 1);
            next[3] = at + BitOperations.TrailingZeroCount(bits &= bits - 1);
            next[4] = at + BitOperations.TrailingZeroCount(bits &= bits - 1);
            next[5] = at + BitOperations.TrailingZeroCount(bits &= bits - 1);
            next = next.From(6);
        }
        while ((bits &= bits - 1) != 0);
    }
}
