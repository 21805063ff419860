using QCStream.Runtime;

namespace QCStream.Runs.Families;

/// <summary>The edges between the own members of two communities, given by their places in the list.</summary>
internal readonly record struct Link(int First, int Second, long Edges);

/// <summary>Counts the edges between communities, a bucket at a time. One instance serves one thread.</summary>
internal sealed class LinkFinder(int count, Owners owners, Workspace workspace) : IDisposable
{
    /// <summary>A link has so many edges, and one for every so many pairs of members.</summary>
    private const int LeastEdges = 2, PairsPerEdge = 10;

    private readonly NativeList<Link> links = new(workspace);

    // A bucket's second communities, sorted by the first, and where those of each first one end.
    private readonly NativeArray<long> ends = workspace.Allocate<long>((count >> PairBuckets.Bits) + 2);
    private NativeArray<int>? seconds;

    // The edges from the community at hand to each other one.
    private readonly NativeArray<int> edges = workspace.Allocate<int>(count);

    /// <summary>All links among so many communities, by their first and then their second one.</summary>
    public static NativeArray<Link> Find(int count, ListEdges between, Owners owners, Workspace workspace)
    {
        var finders = new LinkFinder?[workspace.Threads];
        using var starts = workspace.Allocate<long>(count + 1L);
        try
        {
            workspace.Pool.For(Math.Min(count, PairBuckets.Count), (worker, bucket) =>
                (finders[worker] ??= new(count, owners, workspace)).Scan(bucket, between.Between(bucket), starts));
            for (int index = 0; index < count; index++)
            {
                starts[index + 1L] += starts[index];
            }

            var all = workspace.AllocateTouched<Link>(starts[count]);
            workspace.Pool.For(finders.Length, (_, worker) =>
            {
                for (long at = 0; at < finders[worker]?.links.Count; at++)
                {
                    Link link = finders[worker]!.links[at];
                    all[starts[link.First]++] = link;
                }
            });
            return all;
        }
        finally
        {
            workspace.Pool.DisposeAll(finders);
        }
    }

    public void Dispose()
    {
        links.Dispose();
        ends.Dispose();
        seconds?.Dispose();
        edges.Dispose();
    }

    /// <param name="linkCounts">Gets each community's number of links, one place after its own.</param>
    private void Scan(int bucket, IEnumerable<RawSpan<Pair>> chunks, NativeArray<long> linkCounts)
    {
        Span<long> next = ends.Span;
        next.Clear();
        foreach (RawSpan<Pair> chunk in chunks)
        {
            foreach (Pair pair in chunk.Span(0, (int)chunk.Length))
            {
                next[(pair.First >> PairBuckets.Bits) + 1]++;
            }
        }

        for (int i = 1; i < next.Length; i++)
        {
            next[i] += next[i - 1];
        }

        RawSpan<int> sorted = workspace.Buffer(ref seconds, next[^1]);
        foreach (RawSpan<Pair> chunk in chunks)
        {
            foreach (Pair pair in chunk.Span(0, (int)chunk.Length))
            {
                sorted[next[pair.First >> PairBuckets.Bits]++] = pair.Second;
            }
        }

        for (long first = bucket, start = 0; first < count; first += PairBuckets.Count)
        {
            long end = next[(int)first >> PairBuckets.Bits];
            linkCounts[first + 1] = AddLinks((int)first, sorted.Span(start, checked((int)(end - start))));
            start = end;
        }
    }

    /// <param name="others">The other community of each edge.</param>
    /// <returns>The number of links.</returns>
    private int AddLinks(int first, Span<int> others)
    {
        Span<int> edgesTo = edges.Span;
        foreach (int other in others)
        {
            edgesTo[other]++;
        }

        // Each count is taken and cleared when its community is first met.
        long size = owners.SizeOf(first), before = links.Count;
        long least = Math.Max(LeastEdges, ((size * owners.LeastSize) + PairsPerEdge - 1) / PairsPerEdge);
        foreach (int other in others)
        {
            (long between, edgesTo[other]) = (edgesTo[other], 0);
            if (between >= least && PairsPerEdge * between >= size * owners.SizeOf(other))
            {
                links.Add(new Link(first, other, between));
            }
        }

        links.Slice(before, (int)(links.Count - before)).Sort(static (a, b) => a.Second - b.Second);
        return (int)(links.Count - before);
    }
}
