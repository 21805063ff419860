namespace QCStream.Runs.Results;

/// <summary>A row of communities.parquet, but for its solver.</summary>
internal struct Figures
{
    public ulong Id, Lineage;
    public ulong? Family;
    public long Edges, BoundaryEdges;
    public double Density, Conductance;
    public int Rank, Size, MinDegree;

    /// <summary>The rank's proved bound. Where a table has none, it is the run's, or 0 if that is not known.</summary>
    public int UpperBound;

    public readonly bool IsOptimal => Size == UpperBound;
}

/// <summary>
/// One community as an object of its own, with its rows of members.parquet. Long lists stay in a
/// <see cref="CommunityTable"/>, which makes these on demand.
/// </summary>
internal sealed class CommunityRow(
    Figures figures, string solver, bool hasLineage, byte[] ids, bool textIds, int[] innerDegrees)
{
    public int Rank => figures.Rank;

    public string Id => field ??= HexId.Text(figures.Id);

    public int Size => figures.Size;

    public long Edges => figures.Edges;

    public double Density => figures.Density;

    public int MinDegree => figures.MinDegree;

    public long BoundaryEdges => figures.BoundaryEdges;

    public double Conductance => figures.Conductance;

    public string Solver => solver;

    public int UpperBound => figures.UpperBound;

    public bool IsOptimal => figures.IsOptimal;

    public string? LineageId => hasLineage ? HexId.Text(figures.Lineage) : null;

    public string? FamilyId => figures.Family is { } id ? HexId.Text(id) : null;

    public bool HasTextIds => textIds;

    public MemberIds Ids => new(ids, textIds);

    /// <summary>The user's ids, in the graph's order.</summary>
    public string[] Members => field ??= Ids.ToStrings();

    public int[] InnerDegrees => innerDegrees;
}
