using System.Runtime.InteropServices;
using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Partitioning;
using QCStream.Search.Peeling;

namespace QCStream.Runs.Cluster;

/// <summary>
/// A cluster's share of a list: neighbouring regions, with the later neighbours of their vertices as a halo, so
/// that each of their anchors has its whole seed. Stored, it is the number of its own vertices, all its vertices
/// with those first, and pieces of lists: for each vertex how many later neighbours it has here, and their places.
/// </summary>
/// <param name="First">The first region.</param>
/// <param name="Work">The sum of the core numbers, which the seeds' cost follows.</param>
internal sealed record RegionShard(int First, int Count, long Work)
{
    /// <summary>The entries of a piece, which stays in cache, and the lists that are sorted at a time.</summary>
    private const int Piece = 1 << 14, Grain = 1 << 10;

    /// <summary>Cuts the regions, in their order, into runs of about equal work. Too few are repeated.</summary>
    public static RegionShard[] Deal(Regions regions, Cores cores, int shards, WorkerPool pool)
    {
        var work = new long[regions.Count];
        pool.For(regions.Count, (_, region) =>
        {
            for (int v = regions.StartOf(region); v < regions.StartOf(region + 1); v++)
            {
                work[region] += 1 + cores.Core[regions.Vertices[v]];
            }
        });

        if (work.Length < shards)
        {
            return [.. Enumerable.Range(0, shards).Select(
                shard => new RegionShard(shard % work.Length, 1, work[shard % work.Length]))];
        }

        var hands = new RegionShard[shards];
        for (long shard = 0, next = 0, left = work.Sum(); shard < shards; shard++)
        {
            long first = next, share = left / (shards - shard), held = 0;
            while (next < work.Length - (shards - shard - 1) && (next == first || held + (work[next] / 2) <= share))
            {
                held += work[next++];
            }

            (hands[shard], left) = (new RegionShard((int)first, (int)(next - first), held), left - held);
        }

        return hands;
    }

    /// <summary>The communities of a stored shard that touch its own regions, in the whole graph's numbers.</summary>
    /// <param name="search">Lists the communities of a graph.</param>
    public static List<Candidate> Solve(BinaryReader reader, Workspace workspace, Func<Csr, List<Candidate>> search)
    {
        int own = reader.ReadInt32();
        int[] vertices = reader.ReadArray<int>();
        using NativeArray<long> offsets = workspace.Allocate<long>(vertices.Length + 1L);
        using NativeArray<int> entries = ReadLists(reader, offsets, workspace);
        return [.. search(new Csr(offsets, entries)).Where(found => found.Members[0] < own)
            .Select(found => found with { Members = [.. found.Members.Select(v => vertices[v]).Order()] })];
    }

    /// <param name="places">Zeroed scratch, one for each vertex of the regions. It is left zeroed.</param>
    public void Write(BinaryWriter writer, OrientedGraph graph, NativeArray<int> places)
    {
        int start = graph.Regions!.StartOf(First), own = graph.Regions.StartOf(First + Count) - start;
        List<int> kept = [.. Enumerable.Range(start, own)];
        for (int place = 0; place < own; place++)
        {
            places[start + place] = place + 1;
        }

        for (int v = start; v < start + own; v++)
        {
            foreach (int u in graph.Later(v))
            {
                if ((uint)(u - start) >= (uint)own && places[u] == 0)
                {
                    kept.Add(u);
                    places[u] = kept.Count;
                }
            }
        }

        writer.Write(own);
        writer.WriteArray<int>([.. kept.Select(v => graph.VertexOf(v))]);
        List<int> piece = [];
        for (int index = 0; index < kept.Count; index++)
        {
            int head = piece.Count;
            piece.Add(0);
            foreach (int u in graph.Later(kept[index]))
            {
                if (places[u] != 0)
                {
                    piece.Add(places[u] - 1);
                }
            }

            piece[head] = piece.Count - head - 1;
            if (piece.Count >= Piece || index == kept.Count - 1)
            {
                writer.WriteArray<int>(CollectionsMarshal.AsSpan(piece));
                piece.Clear();
            }
        }

        kept.ForEach(v => places[v] = 0);
    }

    /// <summary>The sorted lists of both ends, from the later neighbours. It fills the zeroed offsets.</summary>
    private static NativeArray<int> ReadLists(BinaryReader reader, NativeArray<long> offsets, Workspace workspace)
    {
        var (count, first) = ((int)offsets.Length - 1, reader.BaseStream.Position);
        void ForEachEdge(Action<int, int> visit)
        {
            reader.BaseStream.Position = first;
            for (int v = 0; v < count;)
            {
                for (Span<int> rest = reader.ReadArray<int>(); !rest.IsEmpty; rest = rest[(rest[0] + 1)..], v++)
                {
                    foreach (int u in rest.Slice(1, rest[0]))
                    {
                        visit(u, v);
                        visit(v, u);
                    }
                }
            }
        }

        ForEachEdge((v, _) => offsets[v]++);
        for (int v = 0; v < count; v++)
        {
            offsets[v + 1] += offsets[v];
        }

        // Each list fills from its end, which leaves its offset at its start.
        NativeArray<int> entries = workspace.Allocate<int>(offsets[count]);
        ForEachEdge((v, u) => entries[--offsets[v]] = u);
        workspace.Pool.ForRanges(count, Grain, (_, from, to) =>
        {
            for (int v = from; v < to; v++)
            {
                entries.Slice(offsets[v], (int)(offsets[v + 1] - offsets[v])).Sort();
            }
        });
        return entries;
    }
}
