using QCStream.Models;
using QCStream.Runtime;

namespace QCStream.Runs.Families;

/// <summary>
/// Merges the two groups of communities whose links hold the largest share of the possible edges between them, as long
/// as that share reaches a threshold. Ties go to the groups with the least community ids, so ranks play no part.
/// A merged group is never closer to a third than the closer of its parts was. So any two groups that are each other's
/// closest may merge at once, and chains of nearest neighbours find them without a global queue. For the same reason a
/// group stays within a component of the links that reach the threshold, and components are clustered side by side.
/// </summary>
internal sealed class AverageLinkage : IDisposable
{
    public const int None = -1;

    /// <summary>Most communities are components of their own, and cost nothing.</summary>
    private const int Grain = 256;

    private readonly Fraction least;
    private readonly NativeArray<Node> nodes;

    // For each community, its links within its component.
    private readonly NativeArray<long> starts;
    private readonly NativeArray<(int Other, long Edges)> adjacent;

    public AverageLinkage(
        int count, Func<int, (ulong Id, int Size)> communityAt, ReadOnlySpan<Link> links, Fraction least,
        Workspace workspace)
    {
        this.least = least;
        nodes = workspace.Allocate<Node>(count);
        starts = workspace.Allocate<long>(count + 2L);
        workspace.Pool.ForRanges(count, Grain, (_, from, to) =>
        {
            for (int index = from; index < to; index++)
            {
                var (id, size) = communityAt(index);
                nodes[index] = new Node { Id = id, Size = size, Root = index, Next = None, NextInComponent = None };
            }
        });

        using NativeArray<int> components = Components(links, workspace);
        adjacent = LinksWithin(components.Span, links, workspace);
        workspace.Pool.ForRanges(count, Grain, (_, from, to) =>
        {
            List<int> chain = [], met = [];
            for (int first = from; first < to; first++)
            {
                if (components[first] == first && nodes[first].NextInComponent != None)
                {
                    Cluster(first, chain, met);
                }
            }
        });
    }

    /// <summary>The community with the least id in the same group.</summary>
    public int RootOf(int community) => nodes[community].Root;

    /// <summary>Leads from a root through its group, and then to <see cref="None"/>.</summary>
    public int Next(int community) => nodes[community].Next;

    public void Dispose()
    {
        nodes.Dispose();
        starts.Dispose();
        adjacent.Dispose();
    }

    private static int Find(Span<int> parents, int node)
    {
        while (parents[node] != node)
        {
            node = parents[node] = parents[parents[node]];
        }

        return node;
    }

    private bool Suffices(long edges, int first, int second) =>
        Math.BigMul(edges, least.Denominator) >= Math.BigMul((long)first * second, least.Numerator);

    /// <summary>For each community the first of its component, from which the others are chained.</summary>
    private NativeArray<int> Components(ReadOnlySpan<Link> links, Workspace workspace)
    {
        NativeArray<int> components = workspace.Allocate<int>(nodes.Length);
        Span<int> parents = components.Span;
        for (int index = 0; index < parents.Length; index++)
        {
            parents[index] = index;
        }

        foreach (var (first, second, edges) in links)
        {
            if (Suffices(edges, nodes[first].Size, nodes[second].Size))
            {
                var (a, b) = (Find(parents, first), Find(parents, second));
                parents[Math.Max(a, b)] = Math.Min(a, b);
            }
        }

        for (int index = 0; index < parents.Length; index++)
        {
            if ((parents[index] = parents[parents[index]]) is var first && first != index)
            {
                (nodes[index].NextInComponent, nodes[first].NextInComponent) = (nodes[first].NextInComponent, index);
            }
        }

        return components;
    }

    private NativeArray<(int, long)> LinksWithin(Span<int> components, ReadOnlySpan<Link> links, Workspace workspace)
    {
        foreach (var (first, second, _) in links)
        {
            if (components[first] == components[second])
            {
                starts[first + 2L]++;
                starts[second + 2L]++;
            }
        }

        for (long index = 1; index < starts.Length; index++)
        {
            starts[index] += starts[index - 1];
        }

        var within = workspace.Allocate<(int, long)>(starts[starts.Length - 1]);
        foreach (var (first, second, edges) in links)
        {
            if (components[first] == components[second])
            {
                within[starts[first + 1L]++] = (second, edges);
                within[starts[second + 1L]++] = (first, edges);
            }
        }

        return within;
    }

    private void Cluster(int first, List<int> chain, List<int> met)
    {
        for (int seed = first; seed != None;)
        {
            if (chain.Count == 0 && nodes[RootOf(seed)].IsFinished)
            {
                seed = nodes[seed].NextInComponent;
                continue;
            }

            if (chain.Count == 0)
            {
                chain.Add(RootOf(seed));
            }

            int group = chain[^1], closest = ClosestTo(group, met);
            if (closest == None)
            {
                nodes[group].IsFinished = true;
                chain.RemoveAt(chain.Count - 1);
            }
            else if (chain is [.., var before, _] && before == closest)
            {
                Merge(group, closest);
                chain.RemoveRange(chain.Count - 2, 2);
            }
            else
            {
                chain.Add(closest);
            }
        }
    }

    /// <summary>Among the groups that are close enough to merge with.</summary>
    private int ClosestTo(int group, List<int> met)
    {
        met.Clear();
        for (int member = group; member != None; member = Next(member))
        {
            for (long at = starts[member]; at < starts[member + 1L]; at++)
            {
                int other = RootOf(adjacent[at].Other);
                if (other != group && (nodes[other].Edges += adjacent[at].Edges) == adjacent[at].Edges)
                {
                    met.Add(other);
                }
            }
        }

        var (closest, most) = (None, 0L);
        foreach (int other in met)
        {
            (long edges, nodes[other].Edges) = (nodes[other].Edges, 0);
            int order = closest == None ? 1
                : Math.BigMul(edges, nodes[closest].Size).CompareTo(Math.BigMul(most, nodes[other].Size));
            if (order > 0 || (order == 0 && Precedes(other, closest)))
            {
                (closest, most) = (other, edges);
            }
        }

        return closest != None && Suffices(most, nodes[group].Size, nodes[closest].Size) ? closest : None;
    }

    private bool Precedes(int first, int second) =>
        nodes[first].Id != nodes[second].Id ? nodes[first].Id < nodes[second].Id : first < second;

    private void Merge(int first, int second)
    {
        var (root, other) = Precedes(first, second) ? (first, second) : (second, first);
        int last = other;
        for (int member = other; member != None; member = Next(member))
        {
            (nodes[member].Root, last) = (root, member);
        }

        (nodes[last].Next, nodes[root].Next) = (nodes[root].Next, other);
        nodes[root].Size += nodes[other].Size;
    }

    /// <summary>A community. A root's size, count of edges and mark are those of its group.</summary>
    private struct Node
    {
        public ulong Id;
        public long Edges;
        public int Size, Root, Next, NextInComponent;
        public bool IsFinished;
    }
}
