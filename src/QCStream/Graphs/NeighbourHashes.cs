using System.Numerics;
using System.Runtime.InteropServices;

namespace QCStream.Graphs;

/// <summary>
/// A vertex's hash is the sum of its neighbours' numbers, each scrambled. So two hashes of a vertex differ by just the
/// neighbours that came and went, and a difference of one neighbour can be unscrambled. Results store these hashes, so
/// the constants must stay. One instance serves one thread.
/// </summary>
internal sealed class NeighbourHashes(Csr graph)
{
    /// <summary>SplitMix64's multipliers, and their inverses modulo 2^64.</summary>
    private const ulong First = 0xBF58476D1CE4E5B9, Second = 0x94D049BB133111EB;
    private const ulong FirstInverse = 0x96DE1B173F119089, SecondInverse = 0x319642B2D24D8EC3;

    /// <summary>The entries and their sums stay in the first-level cache.</summary>
    private const int Block = 2048;

    private readonly int[] numbers = new int[Block];
    private readonly ulong[] sums = new ulong[Block + 1];

    /// <summary>Never 0, so that every neighbour counts.</summary>
    public static ulong Scramble(int number) => Fold(Fold(((uint)number + 1UL) * First) * Second);

    /// <summary>The inverse of <see cref="Scramble(int)"/>. Any other value gives a far larger number.</summary>
    public static ulong Unscramble(ulong value) => (Fold(Fold(value) * SecondInverse) * FirstInverse) - 1;

    /// <summary>
    /// Hashes consecutive vertices. Most lists are shorter than a vector, so they are scrambled end to end, and a
    /// hash is the difference of two running sums.
    /// </summary>
    /// <param name="renumbering">Gives the neighbours the numbers that they have in another graph.</param>
    public void Compute(int first, Span<ulong> hashes, Renumbering? renumbering = null)
    {
        ReadOnlySpan<long> ends = graph.Offsets.Slice(first + 1L, hashes.Length);
        ulong before = sums[0] = 0;
        int v = 0;
        for (long at = graph.Offsets[first]; v < hashes.Length; at += Block)
        {
            int count = (int)Math.Min(Block, ends[^1] - at);
            if (renumbering is null)
            {
                graph.Entries.Slice(at, count).CopyTo(numbers);
            }
            else
            {
                renumbering.Copy(graph.Entries.Slice(at, count), numbers);
            }

            Accumulate(count);
            for (; v < hashes.Length && ends[v] - at <= count; v++)
            {
                ulong sum = sums[ends[v] - at];
                (hashes[v], before) = (sum - before, sum);
            }

            sums[0] = sums[count];
        }
    }

    private static ulong Fold(ulong value) => value ^ (value >> 32);

    private static Vector<ulong> Fold(Vector<ulong> values) => values ^ (values >>> 32);

    private static Vector<ulong> Scramble(Vector<ulong> values) =>
        Fold(Fold((values + Vector<ulong>.One) * First) * Second);

    private void Accumulate(int count)
    {
        ReadOnlySpan<Vector<uint>> narrow = MemoryMarshal.Cast<int, Vector<uint>>(numbers);
        Span<Vector<ulong>> wide = MemoryMarshal.Cast<ulong, Vector<ulong>>(sums.AsSpan(1));
        for (int index = 0; index * Vector<uint>.Count < count; index++)
        {
            Vector.Widen(narrow[index], out Vector<ulong> low, out Vector<ulong> high);
            (wide[2 * index], wide[(2 * index) + 1]) = (Scramble(low), Scramble(high));
        }

        ulong total = sums[0];
        foreach (ref ulong sum in sums.AsSpan(1, count))
        {
            sum = total += sum;
        }
    }
}
