using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using QCStream.Ingest.Building;
using QCStream.Ingest.Ids;
using QCStream.Ingest.Literals;
using QCStream.Runtime;

namespace QCStream.Ingest.Text;

/// <summary>
/// The quickest way to read edges: lines that start with two plain integers around one separator. One vector
/// compare finds the ends of both, and nothing branches on their lengths.
/// </summary>
internal sealed class IntegerLines
{
    private const byte Separates = 1, EndsLine = 2;
    private const int Batch = 128;

    private readonly byte[] classes = RawSpan.Pinned<byte>(256);
    private readonly EdgeSink sink;
    private readonly int tag;
    private readonly ulong first, ids;

    public IntegerLines(LineLayout layout, EdgeSink sink)
    {
        this.sink = sink;
        tag = layout.Tag == 0 ? 0 : layout.Tag | (' ' << 8);
        first = (ulong)(layout.Indices?.First ?? 0);
        ids = (ulong)(layout.Indices?.LastSource ?? long.MaxValue) + 1 - first;
        classes['\n'] = classes['\r'] = EndsLine;
        classes[layout.Separator] = classes[layout.Separator == Fields.Blanks ? '\t' : layout.Separator] = Separates;
    }

    /// <summary>Returns the first line that is of another kind.</summary>
    public int Parse(LineChunk chunk, int line) => line + Parse(chunk, chunk.Ends[line..^1]);

    /// <summary>Takes any lines of a chunk, each by the end of the one before. Returns how many it has read.</summary>
    public int Parse(LineChunk chunk, ReadOnlySpan<int> ends)
    {
        // Shifted so that the end of the line before points at the first id, which behind a tag is two bytes later.
        RawSpan<byte> text = chunk.Text.From(tag == 0 ? 1 : 3);
        int line = 0;
        for (int wanted = 0, count = 0; count == wanted && line < ends.Length; line += count)
        {
            Span<ulong> edges = sink.Room();
            wanted = Math.Min(Math.Min(edges.Length, Batch), ends.Length - line);
            count = ParseShort(text, Tagged(text, ends.Slice(line, wanted)), edges);
            sink.Advance(count);
        }

        for (int wanted = 0, count = 0; count == wanted && line < ends.Length; line += count)
        {
            Span<IdKey> keys = sink.KeyRoom();
            wanted = Math.Min(Math.Min(keys.Length / 2, Batch), ends.Length - line);
            count = ParseLong(text, Tagged(text, ends.Slice(line, wanted)), keys);
            sink.AdvanceKeys(count);
        }

        return line;
    }

    /// <summary>Those of the lines in a row that start with the tag.</summary>
    private ReadOnlySpan<int> Tagged(RawSpan<byte> text, ReadOnlySpan<int> previousEnds)
    {
        int count = tag == 0 ? previousEnds.Length : 0;
        while (count < previousEnds.Length && text.Read<ushort>(previousEnds[count] - 2) == tag)
        {
            count++;
        }

        return previousEnds[..count];
    }

    /// <summary>Integers of up to eight digits, which are their own codes.</summary>
    [SkipLocalsInit]
    private int ParseShort(RawSpan<byte> text, ReadOnlySpan<int> previousEnds, Span<ulong> edges)
    {
        RawSpan<ulong> words = RawSpan.OnStack<ulong>(stackalloc ulong[2 * Batch]);
        Span<ulong> values = stackalloc ulong[Vector<ulong>.Count];
        int count = CutShort(text, previousEnds, words), step = Vector<ulong>.Count;
        Vector<uint> least = new((uint)first), range = new(uint.CreateSaturating(ids));
        for (int done = 0; done < count; done += step, words = words.From(2 * step))
        {
            Vector<ulong> low = words.Read<Vector<ulong>>(0), high = words.Read<Vector<ulong>>(step);
            Vector<uint> ends = Digits.ReadShort(low, high);
            var isBad = Vector.GreaterThanOrEqual(ends - least, range) | Digits.HaveLeadingZero(low, high);
            if (isBad == Vector<uint>.Zero && done + step <= count)
            {
                Vector.AsVectorUInt64(ends).CopyTo(edges.Slice(done, step));
                continue;
            }

            int good =
                Math.Min(count - done, Vector.IndexOfWhereAllBitsSet(isBad) is >= 0 and int lane ? lane / 2 : step);
            Vector.AsVectorUInt64(ends).CopyTo(values);
            values[..good].CopyTo(edges[done..]);
            return done + good;
        }

        return count;
    }

    /// <summary>Copies the digits of each integer to the high end of a word.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int CutShort(RawSpan<byte> text, ReadOnlySpan<int> previousEnds, RawSpan<ulong> words)
    {
        RawSpan<byte> kinds = classes.Raw();
        int count = 0;
        for (; count < previousEnds.Length; count++, words = words.From(2))
        {
            RawSpan<byte> start = text.From(previousEnds[count]);
            uint others = Digits.NonDigits(start, 0);
            nint gap = (nint)uint.TrailingZeroCount(others), end = (nint)uint.TrailingZeroCount(others & (others - 1));
            nint spareU = 8 - gap, spareV = 9 + gap - end;
            if ((nuint)(spareU | spareV) >= 8 || kinds[start[gap]] != Separates || kinds[start[end]] == 0)
            {
                break;
            }

            words[0] = start.Read<ulong>(0) << (int)(8 * spareU);
            words[1] = start.Read<ulong>(gap + 1) << (int)(8 * spareV);
        }

        return count;
    }

    /// <summary>Integers of up to nineteen digits.</summary>
    [SkipLocalsInit]
    private int ParseLong(RawSpan<byte> text, ReadOnlySpan<int> previousEnds, Span<IdKey> keys)
    {
        const int Field = Digits.LongField, Line = 2 * Field;
        RawSpan<byte> digits = RawSpan.OnStack<byte>(stackalloc byte[Line * Batch]);
        int count = CutLong(text, previousEnds, digits), done = 0;
        Span<Vector512<ulong>> fours = MemoryMarshal.Cast<IdKey, Vector512<ulong>>(keys);
        Vector512<ulong> least = Vector512.Create(Vector128.Create(first, 0)), range = Vector512.Create(ids);
        for (; Avx512DQ.IsSupported && done + 2 <= count; done += 2)
        {
            // An integer's key is its value and a word of 0.
            fours[done / 2] = Digits.ReadFourLong(digits.From(Line * done));
            if (Vector512.GreaterThanOrEqualAny(fours[done / 2] - least, range))
            {
                break;
            }
        }

        for (; done < count; done++)
        {
            ulong u = Digits.ReadLong(digits, (Line * done) + Field, Digits.MostDigits);
            ulong v = Digits.ReadLong(digits, (Line * done) + Line, Digits.MostDigits);
            if (u - first >= ids || v - first >= ids)
            {
                break;
            }

            (keys[2 * done], keys[(2 * done) + 1]) = (IdKey.Of((long)u), IdKey.Of((long)v));
        }

        return done;
    }

    /// <summary>Copies the values of each integer's digits to the end of a field of its own.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int CutLong(RawSpan<byte> text, ReadOnlySpan<int> previousEnds, RawSpan<byte> fields)
    {
        RawSpan<byte> kinds = classes.Raw();
        int count = 0;
        for (; count < previousEnds.Length; count++, fields = fields.From(2 * Digits.LongField))
        {
            long start = previousEnds[count];
            var digits = text.Read<Vector512<byte>>(start) - Vector512.Create((byte)'0');
            ulong others = Vector512.GreaterThan(digits, Vector512.Create((byte)9)).ExtractMostSignificantBits();
            ulong zeros = Vector512.Equals(digits, Vector512<byte>.Zero).ExtractMostSignificantBits();
            nint gap = (nint)ulong.TrailingZeroCount(others);
            nint end = (nint)ulong.TrailingZeroCount(others & (others - 1)), second = end - gap - 1;
            ulong leadingZeros = zeros & ~(others >> 1) & (1 | (2UL << (int)gap));
            if ((nuint)(gap - 1) >= Digits.MostDigits || (nuint)(second - 1) >= Digits.MostDigits || leadingZeros != 0
                || kinds[text[start + gap]] != Separates || kinds[text[start + end]] == 0)
            {
                break;
            }

            fields.Write(0, Digits.FieldOf(text, start + gap, gap));
            fields.Write(Digits.LongField, Digits.FieldOf(text, start + end, second));
        }

        return count;
    }
}
