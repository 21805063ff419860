using System.Numerics;
using QCStream.Runtime;

namespace QCStream.Ingest.Building;

/// <summary>Sorts the neighbours of each vertex and drops repeats, without a branch that depends on them.</summary>
internal static class RowSort
{
    /// <summary>Vector code reads and writes this many elements past the end of its buffers.</summary>
    public const int Slack = 64;

    private const int LongestRanked = 96;
    private const uint Hole = uint.MaxValue;

    /// <summary>Closes the gaps that repeats leave, moves the row ends to match, and returns the new total.</summary>
    /// <param name="spare">Room for the longest row.</param>
    public static long SortRows(RawSpan<uint> targets, RawSpan<long> ends, RawSpan<uint> spare)
    {
        long start = 0, kept = 0;
        for (int row = 0; row < ends.Length; row++)
        {
            long length = ends[row] - start;
            kept += RowNetwork.IsSupported && length <= RowNetwork.Longest
                ? RowNetwork.Sort(targets.From(start), (int)length, targets.From(kept), spare)
                : Sort(targets.From(start), length, targets.From(kept), spare);
            start += length;
            ends[row] = kept;
        }

        return kept;
    }

    /// <summary>The portable sort. The result may overlap the row from below. Returns its length.</summary>
    public static long Sort(RawSpan<uint> row, long length, RawSpan<uint> result, RawSpan<uint> spare)
    {
        RawSpan<uint> sorted = length <= LongestRanked ? ByRank(row, (int)length, spare) : ByRadix(row, length, spare);
        long kept = 0;
        uint previous = Hole;
        for (long i = 0; i < length; i++)
        {
            uint value = sorted[i];
            result[kept] = value;
            kept += (value != previous) & (value != Hole) ? 1 : 0;
            previous = value;
        }

        return kept;
    }

    /// <summary>Puts each value after as many places as there are smaller ones. Repeats leave holes.</summary>
    private static RawSpan<uint> ByRank(RawSpan<uint> row, int length, RawSpan<uint> sorted)
    {
        Span<int> ranks = stackalloc int[LongestRanked + Slack];
        for (int from = 0; from < length; from += Vector<int>.Count)
        {
            var (values, rank) = (row.Read<Vector<uint>>(from), Vector<int>.Zero);
            for (int i = 0; i < length; i++)
            {
                rank -= Vector.AsVectorInt32(Vector.GreaterThan(values, new Vector<uint>(row[i])));
            }

            rank.CopyTo(ranks[from..]);
            sorted.Write(from, new Vector<uint>(Hole));
        }

        for (int i = 0; i < length; i++)
        {
            sorted[ranks[i]] = row[i];
        }

        return sorted;
    }

    private static RawSpan<uint> ByRadix(RawSpan<uint> from, long length, RawSpan<uint> to)
    {
        var starts = RawSpan.OnStack<long>(stackalloc long[4 * 256]);
        for (long i = 0; i < length; i++)
        {
            uint value = from[i];
            starts[(byte)value]++;
            starts[256 + (byte)(value >> 8)]++;
            starts[512 + (byte)(value >> 16)]++;
            starts[768 + (value >> 24)]++;
        }

        for (int shift = 0; shift < 32; shift += 8, starts = starts.From(256))
        {
            if (starts[(byte)(from[0] >> shift)] == length)
            {
                continue;
            }

            for (long digit = 0, total = 0; digit < 256; digit++)
            {
                (starts[digit], total) = (total, total + starts[digit]);
            }

            for (long i = 0; i < length; i++)
            {
                uint value = from[i];
                to[starts[(byte)(value >> shift)]++] = value;
            }

            (from, to) = (to, from);
        }

        return from;
    }
}
