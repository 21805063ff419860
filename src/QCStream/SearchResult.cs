using System.Collections;
using QCStream.Runs.Results;
using QCStream.Search.Queries;

namespace QCStream;

/// <summary>What a search found.</summary>
public sealed class SearchResult
{
    internal SearchResult(SearchOutcome outcome, CommunityTable communities, FamilyTables above)
    {
        Communities = new LazyList<Community>(communities.Count, index => new(communities[index]));
        Families = new LazyList<Family>((int)above.Families.Count, index => new(above.Families[index]));
        Links = new LazyList<CommunityLink>((int)above.Links.Count, index => new(above.Links[index]));
        UpperBound = outcome.UpperBound;
        OptimalRanks = communities.OptimalRanks;
        RemainderBound = outcome.RemainderBound;
        Searched = outcome.Searched;
        StoppedBy = outcome.StoppedBy;
    }

    /// <summary>Largest first, each rechecked on the whole graph. It may be empty.</summary>
    public IReadOnlyList<Community> Communities { get; }

    /// <summary>By their highest ranks. Empty with <see cref="SearchOptions.NoFamilies"/>.</summary>
    public IReadOnlyList<Family> Families { get; }

    /// <summary>By the ranks of their communities. Empty with <see cref="SearchOptions.NoFamilies"/>.</summary>
    public IReadOnlyList<CommunityLink> Links { get; }

    /// <summary>Proved: no community under these options is larger.</summary>
    public int UpperBound { get; }

    /// <summary>Whether the first community is proved to be a largest one.</summary>
    public bool IsOptimal => Communities is [var best, ..] && best.Size == UpperBound;

    /// <summary>How many communities are as large as their own <see cref="Community.UpperBound"/>.</summary>
    public int OptimalRanks { get; }

    /// <summary>
    /// Proved: no community among the vertices outside the list is larger. Below
    /// <see cref="SearchOptions.MinSize"/>, it says that the list is whole.
    /// </summary>
    public int RemainderBound { get; }

    /// <summary>The share of the first pass over the graph that was done. Below 1, the list is partial.</summary>
    public double Searched { get; }

    /// <summary>Why the search ended.</summary>
    public StopReason StoppedBy { get; }

    /// <summary>Makes each item on first use, since a program may want few of a million.</summary>
    private sealed class LazyList<T>(int count, Func<int, T> make) : IReadOnlyList<T>
        where T : class
    {
        private readonly T?[] made = new T[count];

        public int Count => made.Length;

        public T this[int index] =>
            made[index] ?? Interlocked.CompareExchange(ref made[index], make(index), null) ?? made[index]!;

        public IEnumerator<T> GetEnumerator() => Enumerable.Range(0, Count).Select(i => this[i]).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
