using QCStream.Runtime;

namespace QCStream.Graphs;

/// <summary>Square matrices of bits, stored as rows of <see cref="Subgraph.WordsFor"/> words.</summary>
internal static class BitMatrix
{
    /// <summary>Sets bit (u, v) wherever bit (v, u) is set, a pair of 64 × 64 blocks at a time.</summary>
    public static void Symmetrize(ulong[] bits, int count, WorkerPool pool)
    {
        int words = Subgraph.WordsFor(count);
        pool.For(words, (_, i) =>
        {
            Span<ulong> block = stackalloc ulong[64];
            for (int j = i; j < words; j++)
            {
                block.Clear();
                Merge(block, bits, count, j, i);
                Transpose(block);
                Merge(block, bits, count, i, j);
                Transpose(block);
                Merge(block, bits, count, j, i);
            }
        });
    }

    /// <summary>Leaves the union of a block and the matrix's block (i, j) in both.</summary>
    private static void Merge(Span<ulong> block, Span<ulong> bits, int count, int i, int j)
    {
        int words = Subgraph.WordsFor(count), rows = Math.Min(64, count - (64 * i));
        for (int row = 0, at = (64 * i * words) + j; row < rows; row++, at += words)
        {
            block[row] = bits[at] |= block[row];
        }
    }

    /// <summary>Swaps the two off-diagonal quarters of the block, then of each quarter, and so on.</summary>
    private static void Transpose(Span<ulong> block)
    {
        if (!block.ContainsAnyExcept(0UL))
        {
            return;
        }

        ulong mask = uint.MaxValue;
        for (int width = 32; width > 0; width >>= 1, mask ^= mask << width)
        {
            for (int row = 0; row < 64; row = (row + width + 1) & ~width)
            {
                ulong differing = ((block[row] >> width) ^ block[row + width]) & mask;
                block[row] ^= differing << width;
                block[row + width] ^= differing;
            }
        }
    }
}
