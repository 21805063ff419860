using System.Runtime.InteropServices;
using static QCStream.Search.Proofs.Tuning.Edges;

namespace QCStream.Search.Proofs.Edges;

/// <summary>The vertices next to a set, by how many neighbours they have in it.</summary>
internal static class Surroundings
{
    /// <summary>
    /// The outsiders with a neighbour in the set, best joined first, and whether that is all of them.
    /// </summary>
    public static ((int Vertex, int Links)[] Outsiders, bool Complete) Of(Ledger ledger, int[] set)
    {
        var links = new Dictionary<int, int>();
        long entries = 0;
        bool complete = true;
        foreach (int v in set.OrderBy(ledger.Graph.Degree))
        {
            complete = ledger.Graph.Degree(v) <= MaxHashed - links.Count && !ledger.Stop.IsCancellationRequested;
            if (!complete)
            {
                break;
            }

            entries += ledger.Graph.Degree(v);
            foreach (int u in ledger.Graph.Neighbours(v))
            {
                CollectionsMarshal.GetValueRefOrAddDefault(links, u, out _)++;
            }
        }

        Array.ForEach(set, v => links.Remove(v));
        long[] keys = [.. links.Select(pair => ((long)-pair.Value << 32) + pair.Key)];
        Array.Sort(keys);
        ledger.Ticks += Cost.Surroundings(entries, keys.Length);
        return (Array.ConvertAll(keys, key => ((int)key, (int)-(key >> 32))), complete);
    }
}
