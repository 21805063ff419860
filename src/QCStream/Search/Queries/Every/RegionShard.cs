using System.Runtime.InteropServices;
using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Partitioning;
using QCStream.Search.Peeling;
using QCStream.Search.Proofs;
using QCStream.Search.Reduction;

namespace QCStream.Search.Queries.Every;

/// <summary>
/// A cluster's share of a whole list: neighbouring regions, with the later neighbours of their vertices as a halo, so
/// that each of their anchors has its whole seed. Stored, it is its vertices, the regions' own among them, the
/// degrees and the lists.
/// </summary>
/// <param name="First">The first region.</param>
/// <param name="Work">The sum of the core numbers, which the seeds' cost follows.</param>
internal sealed record RegionShard(int First, int Count, long Work)
{
    /// <summary>The lists are stored in pieces, since a span of bytes ends at 2 GiB.</summary>
    private const int Piece = 1 << 20;

    /// <summary>Cuts the regions, in their order, into runs of about equal work. Some may be empty.</summary>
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

        var hands = new RegionShard[shards];
        for (long shard = 0, next = 0, left = work.Sum(); shard < shards; shard++)
        {
            long first = next, share = left / (shards - shard), held = 0;
            while (next < work.Length && (next == first || held + (work[next] / 2) <= share))
            {
                held += work[next++];
            }

            (hands[shard], left) = (new RegionShard((int)first, (int)(next - first), held), left - held);
        }

        return hands;
    }

    /// <summary>The communities of a stored shard that touch its own regions, in the whole graph's numbers.</summary>
    public static List<Candidate> Solve(
        BinaryReader reader, SearchOptions options, Workspace workspace, CancellationToken signal)
    {
        int[] vertices = reader.ReadArray<int>();
        bool[] own = reader.ReadArray<bool>();
        using NativeArray<long> offsets = workspace.Allocate<long>(vertices.Length + 1L);
        reader.ReadArray(offsets.Span);
        using NativeArray<int> entries = workspace.Allocate<int>(offsets[vertices.Length]);
        for (long at = 0; at < entries.Length; at += Piece)
        {
            reader.ReadExactly(MemoryMarshal.AsBytes(entries.Slice(at, (int)Math.Min(Piece, entries.Length - at))));
        }

        var graph = new Csr(offsets, entries);
        using Cores cores = CorePeel.Run(graph, workspace, signal);
        int bound = CoreBound.Of(cores, Model.Of(options));
        if (bound < options.MinSize)
        {
            return [];
        }

        var request = new SearchRequest(graph, cores, options with { Target = null, Partitions = null }, workspace);
        using var list = new WholeList(request, bound, long.MaxValue, signal);
        list.Run([], int.MaxValue, () => { });
        return [.. list.Accepted.Where(found => Array.Exists(found.Members, v => own[v]))
            .Select(found => found with { Members = Array.ConvertAll(found.Members, v => vertices[v]) })];
    }

    public void Write(BinaryWriter writer, Regions regions, SearchRequest request)
    {
        var (graph, position) = (request.Graph, request.Cores.Position);
        var sets = new int[Count][];
        request.Workspace.Pool.For(Count, (_, index) =>
        {
            int start = regions.StartOf(First + index), end = regions.StartOf(First + index + 1);
            List<int> kept = [.. regions.Vertices.Slice(start, end - start)];
            foreach (int v in regions.Vertices.Slice(start, end - start))
            {
                foreach (int u in graph.Neighbours(v))
                {
                    if (!Owns(regions, u) && position[u] > position[v])
                    {
                        kept.Add(u);
                    }
                }
            }

            sets[index] = [.. kept];
        });

        using var kernel = new Kernel(graph, sets, request.Workspace);
        writer.WriteArray<int>(kernel.Vertices);
        writer.WriteArray<bool>(Array.ConvertAll(kernel.Vertices, v => Owns(regions, v)));
        writer.WriteArray<long>(kernel.Graph.Offsets.Span);
        for (long at = 0, end = 2 * kernel.Graph.EdgeCount; at < end; at += Piece)
        {
            writer.Write(MemoryMarshal.AsBytes(kernel.Graph.Entries.Slice(at, (int)Math.Min(Piece, end - at))));
        }
    }

    private bool Owns(Regions regions, int vertex) =>
        regions.Numbers[vertex] > regions.StartOf(First) && regions.Numbers[vertex] <= regions.StartOf(First + Count);
}
