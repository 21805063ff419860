using System.Runtime.InteropServices;
using QCStream.Runs.Results;

namespace QCStream;

/// <summary>A set of vertices that meets the model of its search.</summary>
public sealed class Community
{
    private readonly CommunityRow row;

    internal Community(CommunityRow row) => this.row = row;

    /// <summary>Its place in its list; 1 is the largest.</summary>
    public int Rank => row.Rank;

    /// <summary>What it shares with the communities that it continues; null outside scheduled runs.</summary>
    public string? LineageId => row.LineageId;

    /// <summary>A hash of the members' ids alone, the same as <c>community_id</c> in the tables.</summary>
    public string Id => row.Id;

    /// <summary>The <see cref="Family.Id"/> of its family; null where no families were made.</summary>
    public string? FamilyId => row.FamilyId;

    /// <summary>The number of members.</summary>
    public int Size => row.Size;

    /// <summary>
    /// Proved: no community that the higher ranks leave possible is larger. For an answer of <c>Around</c>, none that
    /// holds the same vertices is.
    /// </summary>
    public int UpperBound => row.UpperBound;

    /// <summary>Whether <see cref="Size"/> equals <see cref="UpperBound"/>.</summary>
    public bool IsOptimal => row.IsOptimal;

    /// <summary>The caller's ids: text as it was written, integers in decimal.</summary>
    public IReadOnlyList<string> Members => row.Members;

    /// <summary>The caller's ids as numbers, in the order of <see cref="Members"/>.</summary>
    /// <exception cref="InvalidOperationException">The graph's ids are text.</exception>
    public IReadOnlyList<long> IntegerMembers => field ??= row.HasTextIds
        ? throw new InvalidOperationException("The graph's ids are text; use Members.")
        : MemoryMarshal.Cast<byte, long>(row.Ids.Packed).ToArray();

    /// <summary>Each member's neighbours inside, in the order of <see cref="Members"/>.</summary>
    public IReadOnlyList<int> InnerDegrees => row.InnerDegrees;

    /// <summary>The number of edges between members.</summary>
    public long Edges => row.Edges;

    /// <summary>The share of all pairs of members that are edges.</summary>
    public double Density => row.Density;

    /// <summary>The fewest neighbours that a member has inside.</summary>
    public int MinDegree => row.MinDegree;

    /// <summary>The number of edges from members to other vertices.</summary>
    public long BoundaryEdges => row.BoundaryEdges;

    /// <summary>The boundary edges over the lesser degree sum, inside or outside; 0 if there are none.</summary>
    public double Conductance => row.Conductance;
}
