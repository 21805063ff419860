using QCStream.Graphs;
using QCStream.Models;
using QCStream.Search.Reduction;

namespace QCStream.Search.Queries.Largest;

/// <summary>
/// Chooses what one search sees of a work item: its start and the best-linked others, hop by hop, with no more
/// vertices of higher ranks than may overlap. A step's cost follows the size of this view.
/// </summary>
internal sealed class Focus(Fraction overlap, bool connected)
{
    private readonly List<long> keys = [];

    public ulong[] Around(Subgraph graph, int[] claims, int[] start, Site site)
    {
        ulong[] view = new ulong[graph.Words], seen = Bitset.Of(start, graph.Words), next = new ulong[graph.Words];
        long quota = overlap.Floor(start.Length), room = Math.Min(graph.Count, (long)start.Length + site.Reach);
        bool wantsAll = room == graph.Count;
        void Offer(int v)
        {
            if (room > 0 && (claims[v] <= site.Bar || quota-- > 0))
            {
                Bitset.Add(view, v);
                room--;
            }
        }

        Array.ForEach(start, Offer);
        for (long before = long.MaxValue; room > 0 && room < before && (!wantsAll || quota > 0);)
        {
            before = room;
            foreach (int v in new SetBits(view))
            {
                ReadOnlySpan<ulong> row = graph.Row(v);
                for (int word = 0; word < next.Length; word++)
                {
                    next[word] |= row[word] & ~seen[word];
                }
            }

            keys.Clear();
            foreach (int v in new SetBits(next))
            {
                long links = Bitset.CountCommon(graph.Row(v), view);
                keys.Add((-((links << 16) | (uint)graph.Degree(v)) << 16) | (uint)v);
                Bitset.Add(seen, v);
            }

            Array.Clear(next);
            keys.Sort();
            keys.ForEach(key => Offer((ushort)key));
        }

        quota = 0;
        for (int v = 0; v < graph.Count && room > 0 && (wantsAll || !connected); v++)
        {
            if (!Bitset.Contains(seen, v))
            {
                Offer(v);
            }
        }

        return view;
    }
}
