using QCStream.Runs.Results;

namespace QCStream.Runs.Lineage;

/// <summary>
/// The fate of one lineage, by the communities' places in their lists. <c>Previous</c> is <see cref="None"/> at a
/// birth, and <c>Current</c> at a death.
/// </summary>
internal readonly record struct Change(ChangeKind Kind, int Previous, int Current, int Shared)
{
    public const int None = -1;

    private static readonly string[] Names = ["same", "grew", "shrank", "changed", "merged", "split", "born", "died"];

    public string Name => NameOf(Kind);

    public bool Begins => Kind is ChangeKind.Born or ChangeKind.Split;

    public bool Ends => Kind is ChangeKind.Died or ChangeKind.Merged;

    public static string NameOf(ChangeKind kind) => Names[(int)kind];

    /// <summary>Shared members over all members of the two; null where there is only one.</summary>
    public double? Jaccard(CommunityTable previous, CommunityTable current) => Previous == None || Current == None
        ? null
        : (double)Shared / (previous.Size(Previous) + current.Size(Current) - Shared);
}
