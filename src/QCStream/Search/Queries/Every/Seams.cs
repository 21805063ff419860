using QCStream.Models;
using QCStream.Runtime;

namespace QCStream.Search.Queries.Every;

/// <summary>
/// Settles the proposals of different regions that want the same free vertices, by deterministic reservations
/// (Blelloch, Fineman, Gibbons and Shun, 2012): each writes its priority on its vertices, and wins if it finds its
/// own region there on all of them. The larger proposal has the higher priority. A loser waits to be fitted again.
/// </summary>
internal sealed class Seams(ListContext list) : IDisposable
{
    private const int RegionBits = 17, RegionMask = (1 << RegionBits) - 1, MostSize = int.MaxValue >> RegionBits;

    // Only where a region has proposed a vertex; 0 elsewhere, and between rounds.
    private readonly NativeArray<int> reservations = list.Workspace.Allocate<int>(list.Graph.VertexCount);

    /// <summary>Claims the winners' vertices and adds them to the list, in the whole graph's numbers.</summary>
    public void Settle(IReadOnlyList<Region> worked, CommunityList accepted)
    {
        Region[] proposers = [.. worked.Where(region => region.Proposals.Count > 0)];
        var winners = new List<Find>[proposers.Length];
        WorkerPool pool = list.Workspace.Pool;
        pool.For(proposers.Length, (_, index) => Reserve(proposers[index]));
        pool.For(proposers.Length, (_, index) => winners[index] = Decide(proposers[index]));
        pool.For(proposers.Length, (_, index) => Commit(proposers[index], winners[index]));
        list.Claims.Version++;
        foreach (List<Find> won in winners)
        {
            won.ForEach(find => accepted.Add(find.Members, find.Solver));
        }
    }

    public void Dispose() => reservations.Dispose();

    private void Reserve(Region region)
    {
        foreach (Find find in region.Proposals)
        {
            int priority = (Math.Min(find.Size, MostSize) << RegionBits) | region.Index;
            foreach (int v in find.Members)
            {
                for (int seen; (seen = reservations[v]) < priority && !list.Claims.IsTaken(v);)
                {
                    Interlocked.CompareExchange(ref reservations[v], priority, seen);
                }
            }
        }
    }

    /// <summary>After a loser, a find that an earlier proposal kept from growing must be extended again.</summary>
    private List<Find> Decide(Region region)
    {
        List<Find> won = [];
        bool lost = false;
        foreach (Find find in region.Proposals)
        {
            if (!(lost && find.IsBlocked) && Holds(region, find))
            {
                won.Add(find);
            }
            else
            {
                region.Waiting.Add(find.Reopened());
                lost = true;
            }
        }

        for (int index = 0; index < region.Waiting.Count; index++)
        {
            if (region.Waiting[index] is { IsBlocked: true } blocked)
            {
                region.Waiting[index] = lost ? blocked.Reopened() : blocked with { IsBlocked = false };
            }
        }

        region.IsSettled &= !lost;
        return won;
    }

    private bool Holds(Region region, Find find)
    {
        foreach (int v in find.Members)
        {
            if (reservations[v] != 0 && (reservations[v] & RegionMask) != region.Index)
            {
                return false;
            }
        }

        return true;
    }

    private void Commit(Region region, List<Find> won)
    {
        foreach (Find find in region.Proposals)
        {
            foreach (int v in find.Members)
            {
                reservations[v] = 0;
            }
        }

        region.Proposals.Clear();
        foreach (Find find in won)
        {
            list.Claims.Take(find.Members);
            foreach (ref int v in find.Members.AsSpan())
            {
                v = list.Graph.Regions.Vertices[v];
            }

            Array.Sort(find.Members);
        }
    }
}
