using QCStream.Runs.Results;

namespace QCStream;

/// <summary>
/// Two communities with at least two edges between them, and at least a tenth of the possible ones. A vertex that is
/// in several communities counts only for the highest rank.
/// </summary>
public sealed class CommunityLink
{
    private readonly LinkRow row;

    internal CommunityLink(LinkRow row) => this.row = row;

    /// <summary>The <see cref="Community.Id"/> of the higher rank.</summary>
    public string CommunityId => HexId.Text(row.Id);

    /// <summary>The <see cref="Community.Id"/> of the lower rank.</summary>
    public string OtherId => HexId.Text(row.OtherId);

    /// <summary>The number of edges between the two.</summary>
    public long Edges => row.Edges;

    /// <summary>Their share of the possible ones.</summary>
    public double Density => row.Density;
}
