using QCStream.Models;

namespace QCStream.Search.Queries;

/// <summary>What a search found.</summary>
internal sealed record SearchOutcome
{
    /// <summary>Largest first, each rechecked on the whole graph.</summary>
    public required IReadOnlyList<Candidate> Communities { get; init; }

    /// <summary>No community under these options is larger.</summary>
    public required int UpperBound { get; init; }

    public required StopReason StoppedBy { get; init; }

    /// <summary>Seconds from when the graph was ready until a community of the best size was found.</summary>
    public double FoundAfter { get; init; }

    public long Steps { get; init; }

    public int Rounds { get; init; }

    /// <summary>The size that a community needed to make the list, as last estimated.</summary>
    public int Floor { get; init; }

    /// <summary>The vertices whose core number could reach the floor.</summary>
    public int CoreVertices { get; init; }

    /// <summary>The vertices left after reduction, ascending.</summary>
    public int[] KernelVertices { get; init; } = [];

    public long KernelEdges { get; init; }

    /// <summary>The group of each of <see cref="KernelVertices"/>, from 0.</summary>
    public int[] KernelPartitions { get; init; } = [];

    public int PartitionCount { get; init; }

    public IReadOnlyList<TimelinePoint> Timeline { get; init; } = [];
}

/// <summary>The best size and the bound, some seconds after the graph was ready.</summary>
internal readonly record struct TimelinePoint(double Seconds, int Size, int UpperBound);
