namespace QCStream.Runs.Lineage;

/// <summary>A community as lineage sees it: by the user's ids, which mean the same in another graph.</summary>
internal sealed record TrackedCommunity(string Id, string? LineageId, IReadOnlyList<string> Members);

/// <summary>The fate of one lineage. <c>Previous</c> is null at a birth, and <c>Current</c> at a death.</summary>
internal sealed record Change(ChangeKind Kind, TrackedCommunity? Previous, TrackedCommunity? Current, int Shared)
{
    private static readonly string[] Names = ["same", "grew", "shrank", "changed", "merged", "split", "born", "died"];

    public string Name => NameOf(Kind);

    public bool Begins => Kind is ChangeKind.Born or ChangeKind.Split;

    public bool Ends => Kind is ChangeKind.Died or ChangeKind.Merged;

    /// <summary>Shared members over all members of the two; null where there is only one.</summary>
    public double? Jaccard => Previous is null || Current is null
        ? null
        : (double)Shared / (Previous.Members.Count + Current.Members.Count - Shared);

    public static string NameOf(ChangeKind kind) => Names[(int)kind];
}
