using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;

namespace QCStream.Runs.Families;

/// <summary>The edges between the own members of two communities, given by their places in the list.</summary>
internal readonly record struct Link(int First, int Second, long Edges);

/// <summary>
/// Counts the edges between communities, in one pass over their members' lists. Cache misses decide its time. So a
/// list is first sieved for the members of lower ranks, and only those few are looked up, many communities' at once.
/// One instance serves one thread, and is given its ranks in rising order.
/// </summary>
internal sealed class LinkFinder(Csr graph, CommunityList list, Owners owners, Workspace workspace) : IDisposable
{
    /// <summary>A link has so many edges, and one for every so many pairs of members.</summary>
    private const int LeastEdges = 2, PairsPerEdge = 10;

    /// <summary>The neighbours that are looked up at a time; they stay in the first-level cache.</summary>
    private const int Batch = 4096;

    private readonly NativeList<Link> links = new(workspace);

    // The vertices that the communities from some place on own, and that place.
    private readonly NativeArray<ulong> lower = owners.ToSet(workspace);
    private int firstLower;

    // Neighbours that wait to be looked up, and where those of each community end.
    private readonly int[] neighbours = new int[(2 * Batch) + Sieve.Slack];
    private readonly List<(int Community, int End)> ends = [];
    private int waiting;

    // The edges from the community at hand to each other one, and those others.
    private readonly NativeArray<long> edges = workspace.Allocate<long>(list.Count);
    private readonly NativeArray<int> others = workspace.Allocate<int>(list.Count + 1L);
    private int otherCount;

    /// <summary>All links, by their first and then their second community.</summary>
    public static NativeArray<Link> Find(Csr graph, CommunityList list, Owners owners, Workspace workspace)
    {
        int grain = CommunityList.GrainFor(list.Count);
        var finders = new LinkFinder?[workspace.Threads];
        using var pieces = workspace.Allocate<(int Worker, int Count, long Start)>((list.Count / grain) + 1);
        try
        {
            workspace.Pool.ForRanges(list.Count, grain, (worker, from, to) =>
            {
                LinkFinder finder = finders[worker] ??= new LinkFinder(graph, list, owners, workspace);
                long start = finder.links.Count;
                finder.Scan(from, to);
                pieces[from / grain] = (worker, checked((int)(finder.links.Count - start)), start);
            });

            var all = workspace.Allocate<Link>(finders.Sum(finder => finder?.links.Count ?? 0));
            long next = 0;
            foreach (var (worker, count, start) in pieces.Span)
            {
                finders[worker]?.links.Slice(start, count).CopyTo(all.Slice(next, count));
                next += count;
            }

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
        lower.Dispose();
        edges.Dispose();
        others.Dispose();
    }

    private void Scan(int from, int to)
    {
        for (int index = from; index < to; index++)
        {
            // Members lie anywhere, so their lists and before that their places are asked for early.
            foreach (int vertex in list.Members(Math.Min(index + 2, list.Count - 1)))
            {
                graph.PrefetchPlace(vertex);
            }

            foreach (int vertex in list.Members(Math.Min(index + 1, list.Count - 1)))
            {
                graph.PrefetchList(vertex);
            }

            for (; firstLower <= index; firstLower++)
            {
                foreach (int vertex in list.Members(firstLower))
                {
                    lower[vertex >> 6] &= ~(1UL << vertex);
                }
            }

            foreach (int vertex in list.Members(index))
            {
                if (!owners.AreShared || owners.OwnerOf(vertex) == index)
                {
                    Gather(graph.Neighbours(vertex));
                }
            }

            ends.Add((index, waiting));
        }

        CountWaiting();
    }

    private void Gather(ReadOnlySpan<int> row)
    {
        for (int length; !row.IsEmpty; row = row[length..])
        {
            length = Math.Min(Batch, row.Length);
            waiting += Sieve.Keep(row[..length], lower.Raw(), neighbours.AsSpan(waiting));
            if (waiting >= Batch)
            {
                CountWaiting();
            }
        }
    }

    /// <summary>The neighbours past the last end are of a community that is still being read.</summary>
    private void CountWaiting()
    {
        Span<int> found = neighbours.AsSpan(0, waiting);
        owners.ReplaceByOwners(found);
        foreach (int other in found)
        {
            edges.PrefetchFar(other);
        }

        int start = 0;
        foreach (var (community, end) in ends)
        {
            Count(found[start..end]);
            AddLinks(community);
            start = end;
        }

        Count(found[start..]);
        ends.Clear();
        waiting = 0;
    }

    private void Count(ReadOnlySpan<int> found)
    {
        Span<long> edgesTo = edges.Span;
        Span<int> met = others.Span;
        int count = otherCount;
        foreach (int other in found)
        {
            met[count] = other;
            count += edgesTo[other]++ == 0 ? 1 : 0;
        }

        otherCount = count;
    }

    private void AddLinks(int index)
    {
        Span<long> edgesTo = edges.Span;
        Span<int> met = others.Span[..otherCount];
        long size = owners.SizeOf(index);
        int linked = 0;
        foreach (int other in met)
        {
            if (edgesTo[other] >= LeastEdges && PairsPerEdge * edgesTo[other] >= size * owners.SizeOf(other))
            {
                met[linked++] = other;
            }
            else
            {
                edgesTo[other] = 0;
            }
        }

        met[..linked].Sort();
        foreach (int other in met[..linked])
        {
            links.Add(new Link(index, other, edgesTo[other]));
            edgesTo[other] = 0;
        }

        otherCount = 0;
    }
}
