using System.Runtime.InteropServices;
using QCStream.Graphs;

namespace QCStream.Search.Proofs.Branching;

/// <summary>
/// The search for a largest clique, as an independent set of the complement. As in Chang's MC-BRB, each node is first
/// shrunk by rules that merge vertices. A node is thus no subset of the graph, and is put off as the path that leads to
/// it: for each level, how many vertices were left out before one was taken. So that a path can be walked again, the
/// tree depends only on the matrix and the least size, and the incumbent merely prunes it.
/// </summary>
internal sealed class CliqueSearch(BranchContext context)
{
    private readonly List<int> trail = [], clique = [];
    private readonly ulong[] common = new ulong[Brancher.MaxVertices / 64];
    private int[] labels = [], path = [];
    private int count, members;
    private long started;
    private bool replaying;

    public BranchContext Context => context;

    public int Low { get; private set; }

    public int High { get; private set; }

    /// <summary>Searches a matrix for cliques that hold its first few vertices, from the end of a path on.</summary>
    public void Solve(in Brancher.WideNode node, int vertices, int pinned, int[] from)
    {
        (labels, count, members, path, (Low, High)) = (node.Labels, vertices, pinned, from, node.Sizes);
        (started, replaying) = (context.Ticks, true);
        Span<ulong> kept = common.AsSpan(0, node.Alive.Length);
        node.Alive.CopyTo(kept);
        for (int v = 0; v < pinned; v++)
        {
            if (pinned > High || !Bitset.Contains(kept, v))
            {
                return;
            }

            for (int word = 0; word < kept.Length; word++)
            {
                kept[word] &= node.Rows[(v * kept.Length) + word];
            }
        }

        trail.Clear();
        NodeFor(Bitset.Count(kept)).Search(null, node.Rows, kept, pinned);
    }

    /// <summary>A node for the level below those on the trail.</summary>
    public CliqueNode NodeFor(int vertices) => context.BrancherFor(vertices).CliqueNodeAt(trail.Count);

    /// <summary>
    /// Starts a level. Returns how many vertices the path leaves out there, and whether it goes deeper.
    /// </summary>
    public (int Skipped, bool Passes) Enter()
    {
        int level = trail.Count;
        trail.Add(0);
        return replaying && level < path.Length ? (path[level], level < path.Length - 1) : (0, false);
    }

    public void LeaveOut() => trail[^1]++;

    public void Leave() => trail.RemoveAt(trail.Count - 1);

    /// <summary>Puts off all that is open if the budget is spent, though never at the first new node.</summary>
    public bool Suspends()
    {
        if (replaying)
        {
            context.Amortise(started);
            return replaying = false;
        }

        if (!context.IsSpent)
        {
            return false;
        }

        for (int level = Math.Max(0, path.Length - 1); level < trail.Count; level++)
        {
            int[] rest = [.. trail[..level], trail[level] + (level < trail.Count - 1 ? 1 : 0)];
            context.PutOff(labels.AsSpan(0, count), members, Low, High, rest);
        }

        return true;
    }

    /// <summary>Records the clique that a node with no vertex left stands for.</summary>
    public void Record(CliqueNode leaf)
    {
        clique.Clear();
        leaf.Unfold(clique);
        for (int v = 0; v < members; v++)
        {
            clique.Add(v);
        }

        Span<int> found = CollectionsMarshal.AsSpan(clique);
        foreach (ref int v in found)
        {
            v = labels[v];
        }

        context.Record(found[Math.Max(0, found.Length - High)..]);
    }
}

/// <summary>A level of the search, on a matrix of its own.</summary>
internal abstract class CliqueNode : IDisposable
{
    /// <summary>
    /// Searches the kept part of the parent's matrix, or of the graph's. Returns false if it was put off.
    /// </summary>
    public abstract bool Search(CliqueNode? parent, ReadOnlySpan<ulong> matrix, ReadOnlySpan<ulong> kept, int taken);

    /// <summary>Turns an independent set of this node as it now stands into a clique of the graph's matrix.</summary>
    public abstract void Unfold(List<int> set);

    /// <summary>The vertex that the level below has taken.</summary>
    public int Branch { get; protected set; }

    public abstract void Dispose();
}
