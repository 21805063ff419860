using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using QCStream.Runtime;

namespace QCStream.Graphs;

/// <summary>
/// Gives a graph's vertices their numbers in another that has nearly the same ones. A table of all would miss the cache
/// at nearly every entry, so a block of vertices that move together has one number, and only the other blocks have one
/// for each vertex.
/// </summary>
internal sealed class Renumbering(int vertices, Workspace workspace) : IDisposable
{
    public const int Block = 1 << Shift;

    private const int Shift = 6;

    /// <summary>The new number of each block's first vertex, or the complement of its place among the split ones.</summary>
    private readonly NativeArray<int> firsts = workspace.Allocate<int>((vertices + (Block - 1L)) >> Shift);

    // Only the start of this is ever touched.
    private readonly NativeArray<int> split = workspace.Allocate<int>((long)vertices + Block);
    private int splits;
    private bool hasMoved;

    public int this[int vertex] => firsts[vertex >> Shift] is var first && first >= 0
        ? first + (vertex & (Block - 1))
        : split[((long)~first << Shift) + (vertex & (Block - 1))];

    /// <summary>Numbers the block that starts at this vertex. Threads may number different blocks at once.</summary>
    public void SetBlock(int start, ReadOnlySpan<int> numbers)
    {
        int uneven = 0;
        for (int within = 0; within < numbers.Length; within++)
        {
            uneven |= numbers[within] - within - numbers[0];
        }

        int first = firsts[start >> Shift] = uneven == 0 ? numbers[0] : -Interlocked.Increment(ref splits);
        if (first != start)
        {
            hasMoved = true;
        }

        if (first < 0)
        {
            numbers.CopyTo(split.Slice((long)~first << Shift, numbers.Length));
        }
    }

    /// <summary>Requires vertices of the graph, as its check on opening ensures.</summary>
    public void Copy(ReadOnlySpan<int> old, Span<int> into)
    {
        if (!hasMoved)
        {
            old.CopyTo(into);
            return;
        }

        RawSpan<int> blocks = firsts.Raw(), singles = split.Raw();
        int done = 0, lanes = Vector256<int>.Count;
        for (; Avx2.IsSupported && done + lanes <= old.Length; done += lanes)
        {
            var vertices = Vector256.Create(old.Slice(done, lanes));
            Vector256<int> first = Gather(blocks, vertices >> Shift), within = vertices & Vector256.Create(Block - 1);
            Vector256<int> numbers = first + within;
            if (first.ExtractMostSignificantBits() != 0)
            {
                Vector256<int> isSplit = first >> 31;
                numbers = Vector256.ConditionalSelect(
                    isSplit, Gather(singles, ((~first << Shift) + within) & isSplit), numbers);
            }

            numbers.CopyTo(into.Slice(done, lanes));
        }

        for (; done < old.Length; done++)
        {
            into[done] = this[old[done]];
        }
    }

    public void Dispose()
    {
        firsts.Dispose();
        split.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe Vector256<int> Gather(RawSpan<int> table, Vector256<int> indices) =>
        Avx2.GatherVector256((int*)table.Address, indices, sizeof(int));
}
