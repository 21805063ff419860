using QCStream.Models;
using QCStream.Runtime;

namespace QCStream.Search.Queries.Lists;

/// <summary>
/// Settles the proposals of different regions that want the same free vertices, by deterministic reservations
/// (Blelloch, Fineman, Gibbons and Shun, 2012): each writes its priority on its vertices, and wins if it finds its
/// own region there on all of them. The larger proposal has the higher priority. A loser waits to be fitted again.
/// </summary>
internal sealed class Reservations(ListContext list) : IDisposable
{
    private const int RegionBits = 17, RegionMask = (1 << RegionBits) - 1, MostRank = int.MaxValue >> RegionBits;

    // Only where a region has proposed a vertex; 0 elsewhere, and between rounds.
    private readonly NativeArray<int> reservations = list.Workspace.Allocate<int>(list.Graph.VertexCount);
    private readonly Buffers?[] buffers = new Buffers[list.Workspace.Threads];

    /// <summary>Safe beside other calls of itself, and beside the workers.</summary>
    public void Reserve(Region region, in Find proposal)
    {
        // Among equals an earlier result's community wins, which keeps a list stable overnight.
        int rank = (2 * proposal.Size) + (proposal.Solver == Candidate.Previous ? 1 : 0);

        // A blocked find falls with any earlier one of its region. Were it stronger, a round might have no winner.
        region.LeastRank = Math.Min(region.LeastRank, rank);
        rank = proposal.State == FindState.Blocked ? region.LeastRank : rank;
        int priority = (Math.Min(rank, MostRank) << RegionBits) | region.Index;
        foreach (int v in proposal.Members)
        {
            for (int seen; (seen = reservations[v]) < priority && !list.Claims.IsTaken(v);)
            {
                Interlocked.CompareExchange(ref reservations[v], priority, seen);
            }
        }
    }

    /// <summary>Claims the winners' vertices and adds them to the list, in the whole graph's numbers.</summary>
    public void Settle(Region[] worked, CommunityList accepted)
    {
        Region[] proposers = Array.FindAll(worked, region => !region.Proposals.IsEmpty);
        var places = new (int Set, long Member)[proposers.Length + 1];
        WorkerPool pool = list.Workspace.Pool;
        pool.For(proposers.Length, (worker, index) => places[index + 1] = Decide(proposers[index], worker));
        places[0] = (accepted.Count, accepted.MemberCount);
        for (int index = 1; index < places.Length; index++)
        {
            places[index].Set += places[index - 1].Set;
            places[index].Member += places[index - 1].Member;
        }

        accepted.Extend(places[^1].Set, places[^1].Member);
        pool.For(proposers.Length, (worker, index) => Commit(proposers[index], worker, accepted, places[index]));
        list.Claims.Version++;
    }

    public void Dispose() => reservations.Dispose();

    private Buffers Open(Region region, int worker)
    {
        Buffers own = buffers[worker] ??= new Buffers(new FindList(list.Names), new FindList(list.Names));
        own.Proposals.Clear();
        own.Losers.Clear();
        region.Proposals.CopyTo(own.Proposals);
        return own;
    }

    /// <summary>
    /// Reopens the losers, and counts the winners. After a loser, a find that an earlier proposal kept from growing
    /// must be extended again.
    /// </summary>
    private (int Sets, long Members) Decide(Region region, int worker)
    {
        FindList proposals = Open(region, worker).Proposals;
        var (sets, members, lost) = (0, 0L, false);
        foreach (int place in proposals)
        {
            Find find = proposals[place];
            if (!(lost && find.State == FindState.Blocked) && Holds(region, find.Members))
            {
                (sets, members) = (sets + 1, members + find.Size);
            }
            else
            {
                proposals.SetState(place, FindState.Open);
                lost = true;
            }
        }

        list.Store.Put(region.Proposals, proposals);
        region.IsSettled &= !lost;
        region.LeastRank = int.MaxValue;
        return (sets, members);
    }

    private bool Holds(Region region, ReadOnlySpan<int> members)
    {
        foreach (int v in members)
        {
            if (reservations[v] != 0 && (reservations[v] & RegionMask) != region.Index)
            {
                return false;
            }
        }

        return true;
    }

    private void Commit(Region region, int worker, CommunityList accepted, (int Set, long Member) next)
    {
        var (proposals, losers) = Open(region, worker);
        foreach (int place in proposals)
        {
            Find find = proposals[place];
            foreach (int v in find.Members)
            {
                reservations[v] = 0;
            }

            if (!find.IsGrown)
            {
                losers.Add(find);
                continue;
            }

            list.Claims.Take(find.Members);
            Span<int> members = accepted.Place(next.Set, next.Member, find.Size, find.Solver);
            for (int index = 0; index < members.Length; index++)
            {
                members[index] = list.Graph.VertexOf(find.Members[index]);
            }

            members.Sort();
            next = (next.Set + 1, next.Member + find.Size);
        }

        list.Store.Put(region.Proposals, losers);
    }

    private sealed record Buffers(FindList Proposals, FindList Losers);
}
