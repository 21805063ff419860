using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using QCStream.Runtime;

namespace QCStream.Ingest.Merging;

/// <summary>
/// Gives old vertices their numbers in the merged graph. A table of all would miss the cache at nearly every entry,
/// so a block of vertices that move together has one number, and only the other blocks have one for each vertex.
/// </summary>
internal sealed class Renumbering : IDisposable
{
    private const int Shift = 6, Block = 1 << Shift;

    /// <summary>The new number of each block's first vertex, or the complement of its place among the split ones.</summary>
    private readonly NativeArray<int> firsts = new(0), split = new(0);

    public Renumbering(ChangedRows rows, Workspace workspace)
    {
        int vertices = rows.Old.Csr.VertexCount, steps = 0;
        for (int index = 0; index < rows.Count; index++)
        {
            steps += rows[index].IsOld != rows[index].Stays && rows[index].Next < vertices ? 1 : 0;
        }

        if (steps > 0)
        {
            firsts = workspace.Allocate<int>((vertices + (Block - 1L)) >> Shift);
            split = workspace.Allocate<int>(Math.Min(steps, firsts.Length) << Shift);
            Fill(rows);
        }
    }

    /// <summary>Requires vertices of the old graph, as its check on opening ensures.</summary>
    public void Copy(ReadOnlySpan<int> old, Span<int> merged)
    {
        if (firsts.Length == 0)
        {
            old.CopyTo(merged);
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

            numbers.CopyTo(merged.Slice(done, lanes));
        }

        for (; done < old.Length; done++)
        {
            int first = blocks[old[done] >> Shift], within = old[done] & (Block - 1);
            merged[done] = first >= 0 ? first + within : singles[(~first << Shift) + within];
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

    private void Fill(ChangedRows rows)
    {
        int index = 0, shift = 0, splits = 0, vertices = rows.Old.Csr.VertexCount;

        // Brings the shift up to a vertex, and returns the next vertex at which it changes.
        long Advance(long vertex)
        {
            for (; index < rows.Count; index++)
            {
                ref readonly ChangedRow row = ref rows[index];
                if (row.IsOld != row.Stays && row.Next > vertex)
                {
                    return row.Next < vertices ? row.Next : long.MaxValue;
                }

                shift += (row.Stays ? 1 : 0) - (row.IsOld ? 1 : 0);
            }

            return long.MaxValue;
        }

        for (long first = 0; first < vertices; first += Block)
        {
            if (Advance(first) >= first + Block)
            {
                firsts[first >> Shift] = (int)first + shift;
                continue;
            }

            for (int within = 0; within < Block; within++)
            {
                Advance(first + within);
                split[((long)splits << Shift) + within] = (int)first + within + shift;
            }

            firsts[first >> Shift] = ~splits++;
        }
    }
}
