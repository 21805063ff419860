using QCStream.Graphs;
using QCStream.Models;

namespace QCStream.Search.Queries.Every;

/// <summary>
/// The tuning values of a whole list. Those of the search are the cheapest that left the members of a social network
/// and a web graph, in all and in the first hundred ranks, within 0.3% of what several times the work gave.
/// </summary>
internal static class ListTuning
{
    /// <summary>A longer list is made in one pass, since the rounds search each rank again and again.</summary>
    public const int LongestInRounds = 1024;

    /// <summary>The ranks that a default run lists, and that a long list must find as well.</summary>
    public const int FirstRanks = 100;

    /// <summary>
    /// Up to so many edges the rounds give the first ranks. Such a graph has too few regions to busy the cores, its
    /// first ranks are much of its list, and the rounds take about a second.
    /// </summary>
    public const int SmallGraphEdges = 1 << 22;

    /// <summary>A community and its halo must fit a view. Where rank 1 is larger, the rounds make the list.</summary>
    public const int MostMembers = Subgraph.MaxVertices / 2;

    /// <summary>The share of a time limit for the rounds, where a pass must follow them.</summary>
    public const double HeadShare = 0.75;

    /// <summary>The share of the bands' time that goes to a last band of all sizes, if they cannot finish.</summary>
    public const double LastShare = 0.55;

    /// <summary>About a megabyte of lists at a social network's degrees, which a core's own cache holds.</summary>
    public const int RegionSize = 1 << 14;

    /// <summary>A band spans an eighth of its sizes. Within it, regions do not wait for each other's finds.</summary>
    public const int BandShare = 8;

    /// <summary>
    /// A seed costs the square of its neighbourhood, and a large community has many members that can serve as its
    /// anchor. So only about this many of them make a seed in one band.
    /// </summary>
    public const int MembersPerSample = 8;

    /// <summary>A seed is expected to grow by this share of what the model allows around such a heart.</summary>
    public const double ExpectedGrowth = 1.0 / 3;

    /// <summary>A seed's matrix stays within 2 MiB.</summary>
    public const int MostSeedVertices = 4096;

    /// <summary>A seed counts as one step, and one more for so many cells of its matrix.</summary>
    public const int CellsPerStep = 256;

    /// <summary>A smaller community is not searched for; seeds, extension and the exact pass find those.</summary>
    public const int LeastSearched = 6;

    /// <summary>Outsiders that might extend a set are tried so many at a time.</summary>
    public const int Page = 128;

    /// <summary>
    /// How many proposals of a region and round get the deep search, until the first ranks are listed.
    /// </summary>
    public const int DeepProposals = 8;

    /// <summary>An anchor whose candidates lie within two hops is searched with so many of them.</summary>
    public const int MostNear = 4096;

    /// <summary>Far more than an anchor of a sparse remainder takes.</summary>
    public const long NearTicks = 20_000_000;

    /// <summary>Any other anchor gets far fewer vertices and ticks: more took longer, and found no more.</summary>
    public const int MostFar = 32, FarTicks = 200_000;

    /// <summary>Where outsiders come from longer lists than this, a few ideal ones are cheaper to try first.</summary>
    public const int ManyEntries = 1024;

    /// <summary>After so many ticks of fruitless far searches, a region leaves the rest to the prover.</summary>
    public const long FarStall = NearTicks;

    /// <summary>
    /// The ticks that a region spends on near searches without an answer. From the first figure on it only lists what
    /// is easy to find, with the ticks of a far search and without long lists. At the second it ends.
    /// </summary>
    public const long FrugalWaste = 8 * NearTicks, MostWaste = 2 * FrugalWaste;

    /// <summary>What a vertex's row of a matrix costs.</summary>
    public const long VertexTicks = 50;

    /// <summary>What the prover may spend on the remainder: a few seconds.</summary>
    public const long RemainderSteps = 4_000_000;

    /// <summary>Cutting the remainder out and peeling it costs a step for so many of its edges.</summary>
    public const int EdgesPerStep = 8;

    /// <summary>The search of every seed. A group of five needs no thousand steps.</summary>
    public static Effort Brief { get; } = new(HaloShare: 0.625, ReachPerMember: 3, PairsPerStep: 4, MostPatience: 1024);

    /// <summary>The second search of a community of the first ranks, about as the rounds would search it.</summary>
    public static Effort Deep { get; } = new(HaloShare: 0.3, ReachPerMember: 8, PairsPerStep: 0.25, MostPatience: 4096);

    /// <summary>How hard one place is searched.</summary>
    /// <param name="HaloShare">An outsider that it sees has this share of the links that a newcomer needs.</param>
    /// <param name="ReachPerMember">The outsiders that the search sees.</param>
    /// <param name="PairsPerStep">It ends after a step without a gain for so many pairs of members.</param>
    internal sealed record Effort(double HaloShare, int ReachPerMember, double PairsPerStep, int MostPatience)
    {
        public long Patience(int size) => (long)Math.Clamp(Model.Pairs(size) / PairsPerStep, 1, MostPatience);
    }
}
