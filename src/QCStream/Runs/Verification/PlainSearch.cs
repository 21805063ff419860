using QCStream.Graphs;
using QCStream.Search.Peeling;

namespace QCStream.Runs.Verification;

/// <summary>
/// Tries all connected sets of one size outside a list, by backtracking and without the search's reductions. A set is
/// built breadth first from its first peeled member: each member in turn takes all its further neighbours in the set.
/// </summary>
internal sealed class PlainSearch(
    Csr graph, Cores cores, ListCheck list, int size, (long Edges, long Neighbours, long Shared) rule)
{
    private readonly long mostLacking = ((long)size * (size - 1) / 2) - rule.Edges;
    private readonly int[] members = new int[size];

    // For each member, the others that are no neighbours, as bits by their place.
    private readonly ulong[] strangers = new ulong[size];

    /// <summary>Negative once a search has been cut short.</summary>
    public long TestsLeft { get; set; }

    private long MostMissed => Math.Min(mostLacking, size - 1 - rule.Neighbours);

    /// <summary>Whether the vertex is the first peeled of a community outside the list.</summary>
    public bool Leads(int vertex)
    {
        (members[0], strangers[0]) = (vertex, 0);
        return !list.IsListed(vertex) && Completes(count: 1, lacking: 0, turn: 0, FreeNeighbours(vertex));
    }

    private int[] FreeNeighbours(int member)
    {
        TestsLeft -= graph.Degree(member);
        return TestsLeft < 0 ? [] : Array.FindAll(graph.Neighbours(member).ToArray(),
            v => !list.IsListed(v) && cores.Position[v] > cores.Position[members[0]]);
    }

    /// <param name="turn">The member that takes neighbours now. Those before it have all of theirs.</param>
    /// <param name="choices">Its neighbours that are still undecided.</param>
    private bool Completes(int count, long lacking, int turn, ReadOnlySpan<int> choices)
    {
        if (count == size)
        {
            return true;
        }

        // The member misses all who come after the last neighbour that it takes.
        long needed = size - count - (MostMissed - (long)ulong.PopCount(strangers[turn]));
        for (; choices.Length >= Math.Max(1, needed) && TestsLeft >= 0; choices = choices[1..])
        {
            ulong missed = 0;
            if (Fits(choices[0], count, lacking, turn, ref missed))
            {
                Enter(choices[0], count, missed);
                if (Completes(count + 1, lacking + (long)ulong.PopCount(missed), turn, choices[1..]))
                {
                    return true;
                }

                Enter(choices[0], count, missed: 0);
            }
        }

        return needed <= 0 && lacking + ((long)(turn + 1) * (size - count)) <= mostLacking && turn + 1 < count
            && TestsLeft >= 0 && Completes(count, lacking, turn + 1, FreeNeighbours(members[turn + 1]));
    }

    /// <summary>
    /// Whether the vertex is new, was no choice of an earlier turn, and keeps the set within the limits.
    /// </summary>
    private bool Fits(int vertex, int count, long lacking, int turn, ref ulong missed)
    {
        for (int place = 0; place < count; place++)
        {
            TestsLeft--;
            bool isLinked = place == turn || graph.HasEdge(vertex, members[place]);
            missed |= isLinked ? 0 : 1UL << place;
            if (members[place] == vertex || (isLinked ? place < turn
                : ++lacking > mostLacking || (long)ulong.PopCount(strangers[place]) >= MostMissed))
            {
                return false;
            }
        }

        return (long)ulong.PopCount(missed) <= MostMissed;
    }

    private void Enter(int vertex, int count, ulong missed)
    {
        (members[count], strangers[count]) = (vertex, missed);
        for (int place = 0; place < count; place++)
        {
            strangers[place] = (strangers[place] & ~(1UL << count)) | (((missed >> place) & 1) << count);
        }
    }
}
