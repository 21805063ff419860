namespace QCStream.Search.Queries.Lists;

/// <summary>What the workers do with their regions.</summary>
internal enum Phase
{
    /// <summary>They list seeds, hints and waiting finds, and shrink what the claims do not admit.</summary>
    Band,

    /// <summary>The same, but a find that smaller communities are in the way of is set aside as late.</summary>
    Refit,

    /// <summary>They refit, and then search exactly for all that was missed.</summary>
    Exact,
}
