using QCStream.Models;
using QCStream.Runtime;

namespace QCStream.Search.Queries;

/// <summary>What a search found. It owns its list and its partitions.</summary>
internal sealed record SearchOutcome : IDisposable
{
    /// <summary>Largest first, each rechecked on the whole graph.</summary>
    public required CommunityList Communities { get; init; }

    public int BestSize => Communities.Largest;

    /// <summary>No community under these options is larger.</summary>
    public required int UpperBound { get; init; }

    /// <summary>Where the bounds of the ranks fall below <see cref="UpperBound"/>, by rising rank.</summary>
    public IReadOnlyList<RankBound> RankBounds { get; init; } = [];

    /// <summary>No community among the vertices outside the list is larger.</summary>
    public required int RemainderBound { get; init; }

    /// <summary>The share of the first pass that was done. Below 1, the list is partial.</summary>
    public double Searched { get; init; } = 1;

    public required StopReason StoppedBy { get; init; }

    /// <summary>Seconds from when the graph was ready until a community of the best size was found.</summary>
    public double FoundAfter { get; init; }

    public long Steps { get; init; }

    public int Rounds { get; init; }

    /// <summary>The size that a community needed to make the list, as last estimated.</summary>
    public int Floor { get; init; }

    /// <summary>The vertices whose core number could reach the floor.</summary>
    public int CoreVertices { get; init; }

    /// <summary>How many vertices reduction left.</summary>
    public int KernelVertices { get; init; }

    public long KernelEdges { get; init; }

    /// <summary>For each vertex of the graph its partition plus one, or 0 if reduction removed it.</summary>
    public required NativeArray<int> Partitions { get; init; }

    public int PartitionCount { get; init; }

    public IReadOnlyList<TimelinePoint> Timeline { get; init; } = [];

    /// <summary>The rounds of IterQC; null for any other solver.</summary>
    public IReadOnlyList<Iteration>? Iterations { get; init; }

    /// <summary>No community that the higher ranks leave possible is larger. The first rank is 1.</summary>
    public int BoundOf(int rank)
    {
        int bound = UpperBound;
        for (int at = 0; at < RankBounds.Count && RankBounds[at].FromRank <= rank; at++)
        {
            bound = Math.Min(bound, RankBounds[at].Size);
        }

        return bound;
    }

    public void Dispose()
    {
        Communities.Dispose();
        Partitions.Dispose();
    }
}

/// <summary>The ranks before this one leave no larger community possible.</summary>
internal readonly record struct RankBound(int FromRank, int Size);

/// <summary>The listed communities of at least the least size leave none possible above the bound.</summary>
internal readonly record struct SizeBound(int Least, int Bound);

/// <summary>One maximum k-plex search of IterQC, and the bound on the size that it left.</summary>
internal readonly record struct Iteration(int K, int Size);

/// <summary>The best size and the bound, some seconds after the graph was ready.</summary>
internal readonly record struct TimelinePoint(double Seconds, int Size, int UpperBound);
