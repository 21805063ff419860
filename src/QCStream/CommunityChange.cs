namespace QCStream;

/// <summary>The fate of one lineage between two results.</summary>
public sealed class CommunityChange
{
    internal CommunityChange(ChangeKind kind, Community? previous, Community? current, double? jaccard) =>
        (Kind, Previous, Current, Jaccard) = (kind, previous, current, jaccard);

    /// <summary>What happened.</summary>
    public ChangeKind Kind { get; }

    /// <summary>The community of the earlier result; null at a birth.</summary>
    public Community? Previous { get; }

    /// <summary>The community of the later result; null at a death.</summary>
    public Community? Current { get; }

    /// <summary>Shared members over all members of the two; null where there is only one.</summary>
    public double? Jaccard { get; }
}
