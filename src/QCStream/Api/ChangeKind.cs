namespace QCStream;

/// <summary>What happened to a lineage from one result to the next.</summary>
public enum ChangeKind
{
    /// <summary>The same members.</summary>
    Same,

    /// <summary>More members.</summary>
    Grew,

    /// <summary>Fewer members.</summary>
    Shrank,

    /// <summary>Other members, but as many as before.</summary>
    Changed,

    /// <summary>The lineage ends in a community that continues another.</summary>
    Merged,

    /// <summary>A new lineage, out of a community that another continues.</summary>
    Split,

    /// <summary>A new lineage, related to no earlier community.</summary>
    Born,

    /// <summary>The lineage ends, related to no later community.</summary>
    Died,
}
