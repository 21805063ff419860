namespace QCStream;

/// <summary>What makes a set of s vertices dense enough.</summary>
public enum CommunityModel
{
    /// <summary>At least a share γ of all pairs are edges, and optionally each has λ(s−1) inner neighbours.</summary>
    Edge,

    /// <summary>Each member has at least γ(s−1) inner neighbours.</summary>
    Degree,

    /// <summary>Each member has at least s−k inner neighbours.</summary>
    Plex,
}
