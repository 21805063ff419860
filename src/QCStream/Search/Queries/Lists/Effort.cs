namespace QCStream.Search.Queries.Lists;

/// <summary>How hard one place is searched.</summary>
/// <param name="HaloShare">An outsider that it sees has this share of the links that a newcomer needs.</param>
/// <param name="Hops">How far from the set the outsiders may lie, if there are too few nearer.</param>
/// <param name="LeastSize">A smaller community is not searched for.</param>
/// <param name="ReachOf">The outsiders that a set of this size sees. A step's cost follows them.</param>
/// <param name="PatienceOf">The steps without a gain after which a set of this size is left.</param>
internal sealed record Effort(
    double HaloShare, int Hops, int LeastSize, Func<int, int> ReachOf, Func<int, long> PatienceOf);
