using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runs.Results;
using QCStream.Runtime;

namespace QCStream.Runs.Families;

/// <summary>The edges among a list's vertices: counted where both ends have one owner, and otherwise kept.</summary>
internal sealed class ListEdges(Owners owners, Workspace workspace) : IDisposable
{
    /// <summary>The ranges of vertices that the workers take, and the most vertices of one.</summary>
    private const int Ranges = 256, MostInRange = 1 << 16;

    private readonly EdgeSweep?[] sweeps = new EdgeSweep[workspace.Threads];
    private readonly NativeArray<int> innerDegrees = workspace.AllocateTouched<int>(owners.Count);

    public void Read(Csr graph)
    {
        int grain = Math.Min(MostInRange, (graph.VertexCount / Ranges) + 1);
        workspace.Pool.ForRanges(graph.VertexCount, grain, (worker, from, to) =>
            (sweeps[worker] ??= new EdgeSweep(graph, owners, innerDegrees, workspace)).Read(from, to));
        workspace.Pool.For(sweeps.Length, (_, worker) => sweeps[worker]?.Finish());
    }

    /// <summary>The edges between owners whose higher rank falls into one of the <see cref="PairBuckets"/>.</summary>
    public IEnumerable<RawSpan<Pair>> Between(int bucket) =>
        sweeps.SelectMany(sweep => sweep?.Between.ChunksOf(bucket) ?? []);

    /// <summary>Fills in the inner degrees of a range of a disjoint list. Two loops overlap the misses.</summary>
    public void GiveInnerDegrees(CommunityList list, CommunityTable table, int from, int to)
    {
        for (int index = from; index < to; index++)
        {
            ReadOnlySpan<int> members = list.Members(index);
            Span<int> places = table.InnerDegrees(index);
            for (int i = 0; i < members.Length; i++)
            {
                innerDegrees.PrefetchFar(places[i] = owners.PlaceOf(members[i]));
            }
        }

        for (int index = from; index < to; index++)
        {
            foreach (ref int place in table.InnerDegrees(index))
            {
                place = innerDegrees[place];
            }
        }
    }

    /// <summary>For each root, the edges between the communities of its group, links or not.</summary>
    public NativeArray<long> CountWithin(AverageLinkage groups, int count)
    {
        using var roots = workspace.Allocate<int>(count);
        for (int index = 0; index < count; index++)
        {
            roots[index] = groups.RootOf(index);
        }

        var within = workspace.Allocate<long>(count);
        workspace.Pool.For(Math.Min(count, PairBuckets.Count), (_, bucket) =>
        {
            Span<int> rootOf = roots.Span;
            foreach (RawSpan<Pair> chunk in Between(bucket))
            {
                foreach (var (first, second) in chunk.Span(0, (int)chunk.Length))
                {
                    if (rootOf[first] == rootOf[second])
                    {
                        Interlocked.Increment(ref within[rootOf[first]]);
                    }
                }
            }
        });
        return within;
    }

    public void Dispose() => workspace.Pool.DisposeAll([.. sweeps, innerDegrees]);
}
