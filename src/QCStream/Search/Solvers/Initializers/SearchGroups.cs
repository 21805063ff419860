using System.Runtime.InteropServices;
using QCStream.Graphs;
using QCStream.Search.Solvers.State;

namespace QCStream.Search.Solvers.Initializers;

/// <summary>
/// GP_sea of the group-driven initialization paper (Algorithm 3): groups of adjacent vertices that often share a
/// local best. Departure: in place of the n × n matrix of all such meetings, it keeps the latest 1,024 local bests
/// and counts the meetings in those.
/// </summary>
/// <param name="samples">The paper's t1: how many vertices are sampled for each choice.</param>
internal sealed class SearchGroups(SearchRun run, int samples)
{
    private const int Window = 1024;

    private readonly List<ulong> localBests = [];
    private readonly int[] appearances = new int[Subgraph.MaxVertices];
    private readonly int[] meetings = new int[Subgraph.MaxVertices];
    private readonly CountedSet group = new();
    private readonly VertexSet remaining = new();
    private readonly VertexSet border = new();
    private readonly VertexSet scratch = new();
    private long recorded;

    private Subgraph Graph => run.State.Graph;

    public void Reset()
    {
        localBests.Clear();
        appearances.AsSpan(0, Graph.Count).Clear();
        recorded = 0;
    }

    public void Record(VertexSet localBest)
    {
        CollectionsMarshal.SetCount(localBests, (int)Math.Min(recorded + 1, Window) * Graph.Words);
        localBest.Bits.CopyTo(LocalBest((int)(recorded++ % Window)));
        foreach (int v in localBest)
        {
            appearances[v] = (appearances[v] + 1) & int.MaxValue;
        }
    }

    /// <summary>Writes each vertex's group, or −1, and returns the number of groups. All have this size.</summary>
    public int Regroup(int size, Span<int> groupOf)
    {
        int count = 0;
        groupOf[..Graph.Count].Fill(-1);
        remaining.Fill(Graph.Count);
        while (remaining.Count >= size && !run.Done)
        {
            group.Reset(Graph);
            meetings.AsSpan(0, Graph.Count).Clear();
            Take(remaining.PickLeast(new ByValue(appearances, -1), ref run.Rng));
            while (group.Size < size && group.Neighbours.AtLeast(1, remaining, border))
            {
                Take(SampleBorder().PickLeast(new ByMeetings(meetings, group.Neighbours), ref run.Rng));
            }

            if (group.Size == size)
            {
                foreach (int v in group.Members)
                {
                    groupOf[v] = count;
                }

                count++;
            }
        }

        return count;
    }

    private Span<ulong> LocalBest(int index) =>
        CollectionsMarshal.AsSpan(localBests).Slice(index * Graph.Words, Graph.Words);

    private VertexSet SampleBorder()
    {
        if (border.Count <= samples)
        {
            return border;
        }

        scratch.Clear(Graph.Words);
        for (int drawn = 0; drawn < samples; drawn++)
        {
            scratch.Add(border.Pick(ref run.Rng));
        }

        return scratch;
    }

    private void Take(int v)
    {
        group.Add(v);
        remaining.Remove(v);
        border.Intersect(remaining, Graph.Row(v));
        for (int index = (int)Math.Min(recorded, Window) - 1; index >= 0; index--)
        {
            if (Bitset.Contains(LocalBest(index), v) && scratch.Intersect(border, LocalBest(index)))
            {
                foreach (int u in scratch)
                {
                    meetings[u]++;
                }
            }
        }
    }

    /// <summary>The paper's selection rule: score_m, then score_coh.</summary>
    private readonly struct ByMeetings(int[] meetings, Scores cohesion) : IVertexKey
    {
        public long Of(int v) => -(((long)meetings[v] * Subgraph.MaxVertices) + cohesion[v]);
    }
}
