using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Runs.Nights;

/// <summary>
/// One numbering for the vertices of two graphs. Those of the earlier graph keep their numbers, and the new ones
/// follow. Both graphs are numbered in the order of their ids, so a merge finds the pairs.
/// </summary>
internal sealed class JointNumbers : IDisposable
{
    private const int Grain = 1 << 16;

    /// <summary>Few blocks of 64 vertices gain or lose one in a night, and a table of the blocks fits the cache.</summary>
    private const int BlockBits = 6, Uneven = int.MinValue;

    // By vertex its joint number, and by block what all of its vertices add to get theirs.
    private readonly NativeArray<int> numbers, shifts;

    // By joint number the vertex plus one, or 0 for one that has gone.
    private readonly NativeArray<int> vertices;

    /// <summary>Requires ids of one type, and fewer than 2^31 of them together.</summary>
    public JointNumbers(StoredIds before, StoredIds now, Workspace workspace)
    {
        numbers = workspace.Allocate<int>(now.Count);
        shifts = workspace.Allocate<int>((now.Count >> BlockBits) + 1);
        var next = new int[(now.Count / Grain) + 2];
        workspace.Pool.ForRanges(
            now.Count, Grain, (_, from, to) => next[(from / Grain) + 1] = Pair(before, now, from, to));
        next[0] = before.Count;
        for (int piece = 1; piece < next.Length; piece++)
        {
            next[piece] += next[piece - 1];
        }

        vertices = workspace.Allocate<int>(Count = next[^1]);
        workspace.Pool.ForRanges(now.Count, Grain, (_, from, to) => Finish(from, to, next[from / Grain]));
    }

    public int Count { get; }

    public int NumberOf(int vertex) => numbers[vertex];

    /// <summary>The vertex of the later graph, or −1.</summary>
    public int VertexOf(int number) => vertices[number] - 1;

    /// <summary>Replaces vertices of the later graph by their numbers.</summary>
    public void Renumber(Span<int> entries)
    {
        ReadOnlySpan<int> blocks = shifts.Span;
        foreach (ref int entry in entries)
        {
            int shift = blocks[entry >> BlockBits];
            entry = shift == Uneven ? numbers[entry] : entry + shift;
        }
    }

    public void Dispose()
    {
        numbers.Dispose();
        shifts.Dispose();
        vertices.Dispose();
    }

    private static int Compare(StoredIds before, int old, StoredIds now, int v) => now.AreText
        ? before.Label(old).SequenceCompareTo(now.Label(v))
        : before.Integer(old).CompareTo(now.Integer(v));

    /// <summary>Numbers the vertices that were there before. It marks the others by −1, and counts them.</summary>
    private int Pair(StoredIds before, StoredIds now, int from, int to)
    {
        int old = 0, unpaired = 0;
        for (int high = before.Count; old < high;)
        {
            int middle = old + ((high - old) / 2);
            (old, high) = Compare(before, middle, now, from) < 0 ? (middle + 1, high) : (old, middle);
        }

        for (int v = from; v < to; v++)
        {
            int order;
            while ((order = old < before.Count ? Compare(before, old, now, v) : 1) < 0)
            {
                old++;
            }

            numbers[v] = order == 0 ? old++ : -1;
            unpaired += order == 0 ? 0 : 1;
        }

        return unpaired;
    }

    private void Finish(int from, int to, int nextNew)
    {
        for (int v = from; v < to; v++)
        {
            int number = numbers[v] = numbers[v] < 0 ? nextNew++ : numbers[v];
            vertices[number] = v + 1;
            ref int shift = ref shifts[v >> BlockBits];
            shift = v % (1 << BlockBits) == 0 || shift == number - v ? number - v : Uneven;
        }
    }
}
