using QCStream.Runs.Results;

namespace QCStream;

/// <summary>
/// Communities that belong together, such as the pieces of a group too loose to be one. Each community is in exactly
/// one family, perhaps alone, which its <see cref="Community.FamilyId"/> names. Families carry no proof.
/// </summary>
public sealed class Family
{
    private readonly FamilyRow row;

    internal Family(FamilyRow row) => this.row = row;

    /// <summary>A hash of the members' ids alone. A community that is alone has the same.</summary>
    public string Id => HexId.Text(row.Id);

    /// <summary>The number of its communities.</summary>
    public int CommunityCount => row.Communities;

    /// <summary>The number of vertices that are in one of them.</summary>
    public int Size => row.Size;

    /// <summary>The number of edges between those vertices.</summary>
    public long Edges => row.Edges;

    /// <summary>The share of all pairs of those vertices that are edges.</summary>
    public double Density => row.Density;
}
