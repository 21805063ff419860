using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using QCStream.Runtime;

namespace QCStream.Graphs;

/// <summary>
/// Keeps those entries of a list that are in a set of one bit a vertex. Such a set fits the cache where a number for
/// each vertex does not, so every pass over the graph sieves a list before it looks anything up.
/// </summary>
internal static unsafe class Sieve
{
    /// <summary>How many places past the kept entries may be overwritten.</summary>
    public const int Slack = 8;

    // For each mask of eight lanes, the numbers of its lanes, a byte each.
    private static readonly ulong[] Packings = [.. Enumerable.Range(0, 256).Select(mask => Enumerable.Range(0, 8)
        .Where(lane => ((mask >> lane) & 1) != 0).Reverse()
        .Aggregate(0UL, (bytes, lane) => (bytes << 8) | (uint)lane))];

    /// <summary>An empty set. Unless it is small it fills whole huge pages, since it is read at random.</summary>
    public static NativeArray<ulong> NewSet(long vertices, Workspace workspace)
    {
        const int PageWords = MemoryBlock.HugePage / sizeof(ulong);
        long words = (vertices + 63) >> 6;
        return workspace.Allocate<ulong>(words < PageWords / 8 ? words : (words + PageWords - 1) & -PageWords);
    }

    /// <summary>Returns how many it kept. The set must have a bit for each entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Keep(ReadOnlySpan<int> list, RawSpan<ulong> set, Span<int> kept)
    {
        if (!Avx2.IsSupported)
        {
            return KeepPlainly(list, set, kept);
        }

        Debug.Assert(!list.ContainsAnyExceptInRange(0, (int)Math.Min(int.MaxValue, (64 * set.Length) - 1)));
        ref ulong packings = ref MemoryMarshal.GetArrayDataReference(Packings);
        int count = 0;
        fixed (int* source = list, target = kept[..(list.Length + Slack)])
        {
            for (int at = 0; at < list.Length; at += 8)
            {
                var inList = Vector256.GreaterThan(Vector256.Create(list.Length - at), Vector256<int>.Indices);
                var entries = Avx2.MaskLoad(source + at, inList);
                var words = Avx2.GatherVector256((int*)set.Address, entries >>> 5, sizeof(int));
                var bits =
                    Avx2.ShiftLeftLogicalVariable(words, Vector256.AndNot(Vector256.Create(31), entries).AsUInt32());
                uint mask = (bits & inList).ExtractMostSignificantBits();
                var lanes =
                    Avx2.ConvertToVector256Int32(Vector128.CreateScalarUnsafe(Unsafe.Add(ref packings, mask)).AsByte());
                Avx2.PermuteVar8x32(entries, lanes).Store(target + count);
                count += BitOperations.PopCount(mask);
            }
        }

        return count;
    }

    /// <summary>The same without vectors.</summary>
    public static int KeepPlainly(ReadOnlySpan<int> list, RawSpan<ulong> set, Span<int> kept)
    {
        int count = 0;
        foreach (int v in list)
        {
            kept[count] = v;
            count += (int)(set[v >> 6] >> v) & 1;
        }

        return count;
    }
}
