using QCStream.Graphs;
using QCStream.Search.Proofs.Basics;
using QCStream.Search.Proofs.Decomposition;
using static QCStream.Search.Proofs.Basics.Tuning.Edges;

namespace QCStream.Search.Proofs.Edges;

/// <summary>
/// The vertices next to a set, by how many neighbours they have in it. Lists ascend, so each worker can count one
/// range of vertices in all of them.
/// </summary>
internal sealed class Boundary
{
    // For each range, its outsiders' negated links in the high half and their numbers in the low half, ascending.
    private readonly long[][] ranked;

    public Boundary(ProofState proof, int[] set)
    {
        int[] members = [.. set.Order()], cuts = Cuts(proof.Graph, members);
        ranked = new long[cuts.Length - 1][];
        var counted = new (long Entries, bool IsComplete)[ranked.Length];
        int room = MaxHashed / Math.Max(1, ranked.Length / RangeSkew);
        proof.Workspace.Pool.For(ranked.Length, (_, range) => (ranked[range], counted[range]) =
            Count(new Slice(proof.Graph, cuts[range], cuts[range + 1]), members, room, proof.Stop));
        IsComplete = Array.TrueForAll(counted, range => range.IsComplete);
        proof.Ticks += Cost.Boundary(counted.Sum(range => range.Entries), ranked.Sum(keys => keys.Length));
    }

    /// <summary>Whether all lists were counted.</summary>
    public bool IsComplete { get; }

    /// <summary>Those with a neighbour in the set, best joined first. Few are read, so they merge lazily.</summary>
    public IEnumerable<(int Vertex, int Links)> Outsiders()
    {
        var heads = new PriorityQueue<(long[] Keys, int At), long>(
            ranked.Where(keys => keys.Length > 0).Select(keys => ((keys, 0), keys[0])));
        while (heads.TryDequeue(out var head, out long key))
        {
            yield return ((int)key, (int)-(key >> 32));
            if (++head.At < head.Keys.Length)
            {
                heads.Enqueue(head, head.Keys[head.At]);
            }
        }
    }

    /// <summary>The ends of ranges that have about as many entries each, by an even sample of the entries.</summary>
    private static int[] Cuts(Csr graph, int[] members)
    {
        long entries = members.Sum(v => (long)graph.Degree(v)), at = 0;
        int ranges = (int)Math.Clamp(entries / (RangeEntries + ((long)InducedMatrix.SearchCost * members.Length)), 1,
            MostRanges);
        long stride = (entries / (ranges * SamplesPerRange)) + 1;
        List<int> samples = [];
        foreach (int v in ranges > 1 ? members : [])
        {
            for (; at < graph.Degree(v); at += stride)
            {
                samples.Add(graph.Neighbours(v)[(int)at]);
            }

            at -= graph.Degree(v);
        }

        samples.Sort();
        var inner = Enumerable.Range(1, ranges - 1).Select(cut => samples[cut * samples.Count / ranges]);
        return [0, .. inner, int.MaxValue];
    }

    private static (long[] Keys, (long Entries, bool IsComplete)) Count(
        Slice range, int[] members, int room, CancellationToken stop)
    {
        var counter = new LinkCounter<Slice>(range);
        bool complete = !stop.IsCancellationRequested && counter.Count(members, least: 1, spare: 0, room, default);
        List<long> keys = [];
        long entries = 0;
        foreach (var (v, links) in counter.Found)
        {
            entries += links;
            if (Array.BinarySearch(members, v) < 0)
            {
                keys.Add(((long)-links << 32) + v);
            }
        }

        keys.Sort();
        return ([.. keys], (entries, complete));
    }

    /// <summary>The part of each list that lies in a range of vertices.</summary>
    private readonly struct Slice(Csr graph, int from, int to) : IRows
    {
        public static bool IsOriented => false;

        public static bool IsSorted => true;

        public int VertexCount => graph.VertexCount;

        public int Degree(int v) => Later(v).Length;

        public ReadOnlySpan<int> Later(int v)
        {
            static int Below(ReadOnlySpan<int> list, int v) => list.BinarySearch(v) is var at && at < 0 ? ~at : at;
            ReadOnlySpan<int> list = graph.Neighbours(v);
            return list[Below(list, from)..Below(list, to)];
        }

        public ReadOnlySpan<int> Earlier(int v) => [];

        public void PrefetchLater(ReadOnlySpan<int> vertices)
        {
        }
    }
}
