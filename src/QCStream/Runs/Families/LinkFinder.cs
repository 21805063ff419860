using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;

namespace QCStream.Runs.Families;

/// <summary>The edges between the own members of two communities, given by their places in the list.</summary>
internal readonly record struct Link(int First, int Second, long Edges);

/// <summary>Counts the edges between communities, in one pass over their members' lists on all threads.</summary>
internal sealed class LinkFinder(Csr graph, CommunityList list, Owners owners, Workspace workspace) : IDisposable
{
    /// <summary>A link has so many edges, and one for every so many pairs of members.</summary>
    private const int LeastEdges = 2, PairsPerEdge = 10;

    /// <summary>The neighbours that are looked up at a time: enough for their cache misses to overlap.</summary>
    private const int Batch = 4096;

    private readonly int[] neighbours = new int[Batch], found = new int[Batch];
    private readonly NativeList<Link> links = new(workspace);

    // The edges from the community at hand to each other one, and those others.
    private readonly NativeArray<long> edges = workspace.Allocate<long>(list.Count);
    private readonly NativeArray<int> others = workspace.Allocate<int>(list.Count + 1L);
    private int waiting, otherCount;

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

            foreach (int vertex in list.Members(index))
            {
                if (!owners.AreShared || owners.OwnerOf(vertex) == index)
                {
                    Gather(index, graph.Neighbours(vertex));
                }
            }

            Count(index);
            AddLinks(index);
        }
    }

    private void Gather(int index, ReadOnlySpan<int> row)
    {
        while (row.Length > Batch - waiting)
        {
            row[..(Batch - waiting)].CopyTo(neighbours.AsSpan(waiting));
            row = row[(Batch - waiting)..];
            waiting = Batch;
            Count(index);
        }

        row.CopyTo(neighbours.AsSpan(waiting));
        waiting += row.Length;
    }

    private void Count(int index)
    {
        Span<long> edgesTo = edges.Span;
        Span<int> met = others.Span;
        int count = otherCount;
        foreach (int other in owners.OwnersAfter(index, neighbours.AsSpan(0, waiting), found))
        {
            met[count] = other;
            count += edgesTo[other]++ == 0 ? 1 : 0;
        }

        (otherCount, waiting) = (count, 0);
    }

    private void AddLinks(int index)
    {
        Span<long> edgesTo = edges.Span;
        Span<int> met = others.Span[..otherCount];
        long size = owners.SizeOf(index);
        int linked = 0;
        foreach (int other in met)
        {
            long count = edgesTo[other];
            bool isLink = count >= LeastEdges && PairsPerEdge * count >= size * owners.SizeOf(other);
            (met[linked], edgesTo[other]) = (other, isLink ? count : 0);
            linked += isLink ? 1 : 0;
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
