namespace QCStream.Runs.Results;

/// <summary>A row of communities.parquet, with its rows of members.parquet.</summary>
internal sealed record CommunityRow
{
    public required int Rank { get; init; }

    public required string Id { get; init; }

    public required int Size { get; init; }

    public required long Edges { get; init; }

    public required double Density { get; init; }

    public required int MinDegree { get; init; }

    public required long BoundaryEdges { get; init; }

    public required double Conductance { get; init; }

    public required string Solver { get; init; }

    public string? LineageId { get; init; }

    /// <summary>The user's ids, in the graph's order.</summary>
    public required string[] Members { get; init; }

    public required int[] InnerDegrees { get; init; }
}
