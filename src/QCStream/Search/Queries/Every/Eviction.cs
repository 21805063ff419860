using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;

namespace QCStream.Search.Queries.Every;

/// <summary>
/// Makes room for late finds. Such a find would outrank every holder of one of its vertices, whose own share might then
/// be too large, so these leave the list and are fitted again. Only smaller communities ever leave for a larger one,
/// which is why repeating this ends. Sets are in the whole graph's numbers.
/// </summary>
internal sealed class Eviction(ListContext list, Csr graph, CommunityList accepted) : IDisposable
{
    /// <summary>The communities that a worker scans, or tries to extend, at a time.</summary>
    private const int ScanGrain = 2048, ExtendGrain = 256;

    private readonly Claims.Draft claims = new(list.Claims, list.Workspace);
    private readonly NativeArray<ulong> marks = list.Workspace.Allocate<ulong>((graph.VertexCount + 63L) >> 6);

    // The members of evicted communities, and how many of them have been tried as extensions.
    private readonly List<int> released = [];
    private int tried;

    /// <summary>The vertices that lost their holders and have found no other, in the regions' numbers.</summary>
    public IEnumerable<int> Freed => released.Select(NumberOf).Where(v => !list.Claims.IsTaken(v));

    /// <summary>Removes and returns the communities that are in the way of these finds.</summary>
    public Candidate[] MakeRoom(IEnumerable<Candidate> late)
    {
        claims.Reset();
        int[] leaving = HoldersOf([.. late.SelectMany(Contested)]);
        Candidate[] evicted = Array.ConvertAll(leaving, index => accepted[index]);
        int[] members = [.. evicted.SelectMany(community => community.Members)];
        accepted.Remove(leaving);
        released.AddRange(members);
        list.Claims.Release(Array.ConvertAll(members, NumberOf));
        int[] staying = HoldersOf(members);
        list.Workspace.Pool.ForRanges(staying.Length, ExtendGrain, (_, from, to) =>
        {
            foreach (int index in staying.AsSpan(from..to))
            {
                list.Claims.Take(Array.ConvertAll(accepted[index].Members, NumberOf));
            }
        });
        return evicted;
    }

    /// <summary>Each listed community that a vertex freed since the last call extends, with that vertex.</summary>
    public Candidate[] Extensions()
    {
        ILookup<int, int> freedBeside = released.Skip(tried).Distinct().Where(v => !list.Claims.IsTaken(NumberOf(v)))
            .SelectMany(v => graph.Neighbours(v).ToArray(), (v, neighbour) => (v, neighbour))
            .ToLookup(edge => edge.neighbour, edge => edge.v);
        tried = released.Count;
        int[] near = HoldersOf([.. freedBeside.Select(group => group.Key)]);
        var extended = new Candidate?[near.Length];
        list.Workspace.Pool.ForRanges(near.Length, ExtendGrain, (_, from, to) =>
        {
            for (int place = from; place < to; place++)
            {
                extended[place] = Extend(accepted[near[place]], freedBeside);
            }
        });
        return [.. extended.OfType<Candidate>()];
    }

    public void Dispose()
    {
        claims.Dispose();
        marks.Dispose();
    }

    private int NumberOf(int vertex) => list.Graph.Regions.Numbers[vertex] - 1;

    /// <summary>Its vertices that only smaller communities hold, if it is still late.</summary>
    private IEnumerable<int> Contested(Candidate find) => claims.IsLate(Array.ConvertAll(find.Members, NumberOf))
        ? find.Members.Where(v => !claims.IsFree(NumberOf(v)) && !claims.MayShare(NumberOf(v), find.Size))
        : [];

    private Candidate? Extend(Candidate community, ILookup<int, int> freedBeside)
    {
        int size = community.Size;
        long needed = Math.Max(list.Model.MinDegree(size + 1), list.Model.MinEdges(size + 1) - Model.Pairs(size));
        return community.Members.SelectMany(v => freedBeside[v]).CountBy(v => v).Where(links => links.Value >= needed)
            .Select(links => community with { Members = [.. community.Members.Append(links.Key).Order()] })
            .FirstOrDefault(larger => Recheck.IsCommunity(graph, list.Model, larger.Members));
    }

    /// <summary>The places in the list of the communities that hold any of these vertices, ascending.</summary>
    private int[] HoldersOf(int[] vertices)
    {
        Array.ForEach(vertices, v => Bitset.Add(marks.Span, v));
        var found = new List<int>[(accepted.Count + ScanGrain - 1) / ScanGrain];
        list.Workspace.Pool.For(found.Length, (_, piece) =>
        {
            found[piece] = [];
            ReadOnlySpan<ulong> marked = marks.Span;
            for (int index = piece * ScanGrain, end = Math.Min(accepted.Count, index + ScanGrain); index < end; index++)
            {
                bool holds = false;
                foreach (int v in accepted.Members(index))
                {
                    holds |= Bitset.Contains(marked, v);
                }

                if (holds)
                {
                    found[piece].Add(index);
                }
            }
        });
        Array.ForEach(vertices, v => Bitset.Remove(marks.Span, v));
        return [.. found.SelectMany(piece => piece)];
    }
}
