using QCStream.Graphs;
using QCStream.Runtime;

namespace QCStream.Search.Partitioning;

/// <summary>
/// GP_str for a whole graph: groups grow by cohesion from the densest places outwards, up to a size, as in
/// <see cref="StructuralGroups"/>. Here all groups grow at once. The vertices come by depth, in batches, and each
/// joins the group that holds most of its neighbours from earlier batches, so threads change nothing. A vertex whose
/// group is full founds a new one, which is placed beside it. Neighbouring groups are then packed into regions.
/// </summary>
/// <param name="order">Ends with the <paramref name="count"/> vertices to cut, as they were peeled.</param>
internal sealed class RegionGrowth(Csr graph, NativeArray<int> order, int count, int regionSize, Workspace workspace)
{
    /// <summary>A batch cannot see itself, so it is a small share of what is placed already.</summary>
    private const int BatchShare = 32, LeastBatch = 64;

    /// <summary>
    /// So many placed neighbours tell a vertex's group nearly as well as all, and each is a cache miss.
    /// </summary>
    private const int MostVotes = 8;

    /// <summary>A list is sieved so many entries at a time, until it has given its votes.</summary>
    private const int Chunk = 32;

    /// <summary>The first batches are few vertices with long lists, so they too are cut into many items.</summary>
    private const int Grain = 256, LeastGrain = 4, LeastItems = 512;

    /// <summary>The depths that one item scans.</summary>
    private const int Stretch = 1 << 14;

    /// <summary>Each depth's region, from 0 to at most count / regionSize.</summary>
    /// <param name="labels">Zeroed scratch, one for each vertex of the graph.</param>
    public NativeArray<int> Run(NativeArray<int> labels, CancellationToken stop)
    {
        // A group is named by its founder's depth plus one, and 0 is the parent of those that have no neighbour.
        using NativeArray<int> sizes = workspace.AllocateTouched<int>(count + 1L);
        using NativeArray<int> parents = workspace.AllocateTouched<int>(count + 1L);
        using NativeArray<ulong> placed = Sieve.NewSet(graph.VertexCount, workspace);
        NativeArray<int> groups = workspace.AllocateTouched<int>(count);
        for (int done = 0, batch; done < count && !stop.IsCancellationRequested; done += batch)
        {
            int first = done;
            batch = Math.Min(count - done, Math.Max(LeastBatch, done / BatchShare));
            int grain = Math.Clamp(batch / LeastItems, LeastGrain, Grain);
            workspace.Pool.ForRanges(batch, grain, (_, from, to) =>
            {
                Span<int> votes = stackalloc int[((to - from) * MostVotes) + Chunk + Sieve.Slack];
                Span<int> starts = stackalloc int[to - from + 1];
                GatherPlaced(VerticesAt(first + from, first + to), placed.Raw(), votes, starts);
                ListBatch.Translate(votes[..starts[^1]], labels);
                for (int index = 0, depth = first + to - 1; index < to - from; index++, depth--)
                {
                    groups[depth] = Choose(depth + 1, votes[starts[index]..starts[index + 1]], sizes, parents);
                }
            });
            workspace.Pool.ForRanges(batch, 2 * grain, (_, from, to) =>
            {
                ReadOnlySpan<int> vertices = VerticesAt(first + from, first + to);
                for (int index = 0; index < vertices.Length; index++)
                {
                    labels[vertices[index]] = groups[first + to - 1 - index];
                    placed.Prefetch(vertices[index] >> 6);
                }

                for (int index = 0; index < vertices.Length; index++)
                {
                    Interlocked.Or(ref placed[vertices[index] >> 6], 1UL << vertices[index]);
                    Interlocked.Increment(ref sizes[groups[first + from + index]]);
                }
            });
        }

        Pack(groups, sizes, parents);
        return groups;
    }

    /// <summary>The vertices of a range of depths, the innermost last.</summary>
    private ReadOnlySpan<int> VerticesAt(int from, int to) => order.Slice(order.Length - to, to - from);

    /// <summary>Writes a few placed neighbours of each vertex end to end, and where each one's start.</summary>
    private void GatherPlaced(ReadOnlySpan<int> vertices, RawSpan<ulong> placed, Span<int> votes, Span<int> starts)
    {
        ListBatch.Begin(graph, vertices);
        for (int index = 0; index < vertices.Length; index++)
        {
            ReadOnlySpan<int> rest = ListBatch.Next(graph, vertices, index);
            int end = starts[index], most = end + MostVotes;
            for (int take; end < most && (take = Math.Min(Chunk, rest.Length)) > 0; rest = rest[take..])
            {
                end += Sieve.Keep(rest[..take], placed, votes[end..]);
            }

            starts[index + 1] = Math.Min(end, most);
        }
    }

    /// <summary>The label that more than half have, if there is one (Boyer and Moore), and how many have it.</summary>
    private static (int Label, int Count) Majority(ReadOnlySpan<int> labels)
    {
        int leader = 0, lead = 0, count = 0;
        foreach (int label in labels)
        {
            leader |= label & ((lead - 1) >> 31);
            lead += (label == leader ? 2 : 0) - 1;
            leader &= ~((lead - 1) >> 31);
        }

        // A tie leaves no leader, and then any label will do.
        leader = leader == 0 && !labels.IsEmpty ? labels[0] : leader;
        foreach (int label in labels)
        {
            count += label == leader ? 1 : 0;
        }

        return (leader, count);
    }

    /// <summary>
    /// A group with room wins unless a full one has over twice its links, as at the end of a stray edge.
    /// </summary>
    private int Choose(int own, Span<int> votes, NativeArray<int> sizes, NativeArray<int> parents)
    {
        var (best, links) = Majority(votes);
        if (links > 0 && sizes[best] < regionSize)
        {
            return best;
        }

        int open = 0;
        foreach (int label in votes)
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
        // Few vertices found a group, so the serial passes run over those alone. Node 0 is the root.
        using NativeArray<Node> nodes = ListGroups(sizes);
        void ForEachNode(Action<int> body) => workspace.Pool.ForRanges((int)nodes.Length, Stretch / 8, (_, from, to) =>
        {
            for (int node = from; node < to; node++)
            {
                body(node);
            }
        });

        ForEachNode(node => sizes[nodes[node].Group] = node);
        ForEachNode(node => nodes[node].Parent = sizes[parents[nodes[node].Group]]);
        Span<Node> tree = nodes.Span;
        for (int node = tree.Length - 1; node > 0; node--)
        {
            tree[tree[node].Parent].Extent += tree[node].Extent += tree[node].Size;
        }

        // From here on, a node's extent is the next free place below it, and its size is its region.
        tree[0].Extent = 0;
        foreach (ref Node node in tree[1..])
        {
            int start = tree[node.Parent].Extent;
            tree[node.Parent].Extent += node.Extent;
            (node.Extent, node.Size) = (start + node.Size, start / regionSize);
        }

        ForEachNode(node => sizes[nodes[node].Group] = nodes[node].Size);
        workspace.Pool.ForRanges(count, Stretch,
            (_, from, to) => ListBatch.Translate(groups.Slice(from, to - from), sizes));
    }

    /// <summary>The root, and then the groups that have members, in their order.</summary>
    private NativeArray<Node> ListGroups(NativeArray<int> sizes)
    {
        var starts = new int[(count / Stretch) + 2];
        workspace.Pool.ForRanges(count, Stretch,
            (_, from, to) => starts[(from / Stretch) + 1] = to - from - sizes.Slice(from + 1L, to - from).Count(0));
        starts[0] = 1;
        for (int stretch = 1; stretch < starts.Length; stretch++)
        {
            starts[stretch] += starts[stretch - 1];
        }

        NativeArray<Node> nodes = workspace.AllocateTouched<Node>(starts[^1]);
        workspace.Pool.ForRanges(count, Stretch, (_, from, to) =>
        {
            for (int group = from + 1, next = starts[from / Stretch]; group <= to; group++)
            {
                if (sizes[group] > 0)
                {
                    nodes[next++] = new Node { Group = group, Size = sizes[group] };
                }
            }
        });
        return nodes;
    }

    private struct Node
    {
        public int Group, Parent, Size, Extent;
    }
}
