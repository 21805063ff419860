using QCStream.Graphs;
using QCStream.Runtime;
using QCStream.Search.Peeling;

namespace QCStream.Search.Partitioning;

/// <summary>
/// GP_str for a whole graph: groups grow by cohesion from the densest places outwards, up to a size, as in
/// <see cref="StructuralGroups"/>. Here all groups grow at once. The vertices come by depth, in batches, and each
/// joins the group that holds most of its neighbours from earlier batches, so threads change nothing. A vertex whose
/// group is full founds a new one, which is placed beside it. Neighbouring groups are then packed into regions.
/// </summary>
internal sealed class RegionGrowth(Csr graph, Cores cores, int count, int regionSize, Workspace workspace)
{
    /// <summary>A batch cannot see itself, so it is a small share of what is placed already.</summary>
    private const int BatchShare = 32, LeastBatch = 64;

    /// <summary>A hub's first neighbours tell its group as well as all do.</summary>
    private const int MostVotes = 1 << 14;

    private const int Grain = 128;

    /// <summary>Each depth's region, from 0 to at most count / regionSize.</summary>
    /// <param name="labels">Zeroed scratch, one for each vertex of the graph.</param>
    public NativeArray<int> Run(NativeArray<int> labels, CancellationToken stop)
    {
        // A group is named by its founder's depth plus one, and 0 is the parent of those that have no neighbour.
        using NativeArray<int> sizes = workspace.Allocate<int>(count + 1L), parents = workspace.Allocate<int>(count + 1L);
        NativeArray<int> groups = workspace.Allocate<int>(count);
        var buffers = new int[workspace.Threads][];
        for (int done = 0, batch; done < count && !stop.IsCancellationRequested; done += batch)
        {
            int first = done;
            batch = Math.Min(count - done, Math.Max(LeastBatch, done / BatchShare));
            workspace.Pool.ForRanges(batch, Grain, (worker, from, to) =>
            {
                ReadOnlySpan<int> vertices = cores.Order.Slice(graph.VertexCount - first - to, to - from);
                Span<int> votes = ListBatch.Read(graph, vertices, MostVotes, ref buffers[worker]);
                ListBatch.Translate(votes, labels);
                for (int index = 0; index < vertices.Length; index++)
                {
                    int depth = first + to - 1 - index, length = Math.Min(MostVotes, graph.Degree(vertices[index]));
                    groups[depth] = Choose(depth + 1, votes[..length], sizes, parents);
                    votes = votes[length..];
                }
            });
            workspace.Pool.ForRanges(batch, 8 * Grain, (_, from, to) =>
            {
                for (int depth = first + from; depth < first + to; depth++)
                {
                    labels[cores.Order[graph.VertexCount - 1 - depth]] = groups[depth];
                }

                foreach (int group in groups.Slice(first + from, to - from))
                {
                    Interlocked.Increment(ref sizes[group]);
                }
            });
        }

        Pack(groups, sizes, parents);
        return groups;
    }

    /// <summary>The label that more than half have, if there is one (Boyer and Moore), and how many have it.</summary>
    private static (int Label, int Count) Majority(ReadOnlySpan<int> labels)
    {
        int leader = 0, lead = 0;
        foreach (int label in labels)
        {
            leader = lead == 0 ? label : leader;
            lead += label == leader ? 1 : -1;
        }

        return (leader, labels.Count(leader));
    }

    /// <summary>A group with room wins unless a full one has over twice its links, as at the end of a stray edge.</summary>
    private int Choose(int own, Span<int> votes, NativeArray<int> sizes, NativeArray<int> parents)
    {
        int placed = 0, open = 0;
        foreach (int label in votes)
        {
            votes[placed] = label;
            placed += label != 0 ? 1 : 0;
        }

        var (best, links) = Majority(votes[..placed]);
        if (placed > 0 && sizes[best] < regionSize)
        {
            return best;
        }

        foreach (int label in votes[..placed])
        {
            votes[open] = label;
            open += sizes[label] < regionSize ? 1 : 0;
        }

        var (second, fewer) = Majority(votes[..open]);
        if (open > 0 && 2 * fewer >= links)
        {
            return second;
        }

        parents[own] = best;
        return own;
    }

    /// <summary>Lays the tree of groups out depth first, and replaces each depth's group by its region.</summary>
    private void Pack(NativeArray<int> groups, NativeArray<int> sizes, NativeArray<int> parents)
    {
        using NativeArray<int> extents = workspace.Allocate<int>(count + 1L);
        Span<int> size = sizes.Span, parent = parents.Span, extent = extents.Span;
        for (int group = count; group > 0; group--)
        {
            if (size[group] > 0)
            {
                extent[parent[group]] += extent[group] += size[group];
            }
        }

        // From here on, a group's extent is the next free place below it, and its size is its region.
        extent[0] = 0;
        for (int group = 1; group <= count; group++)
        {
            if (size[group] > 0)
            {
                int start = extent[parent[group]];
                extent[parent[group]] += extent[group];
                (extent[group], size[group]) = (start + size[group], start / regionSize);
            }
        }

        workspace.Pool.ForRanges(count, 128 * Grain,
            (_, from, to) => ListBatch.Translate(groups.Slice(from, to - from), sizes));
    }
}
