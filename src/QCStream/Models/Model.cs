namespace QCStream.Models;

/// <summary>
/// What qualifies. All three models are one idea: size s needs <see cref="MinEdges"/> inner edges and
/// <see cref="MinDegree"/> inner neighbours for each member. Neither falls as s grows.
/// </summary>
internal sealed record Model(CommunityModel Kind, Fraction Gamma, Fraction Lambda, int K, bool Connected)
{
    public static Model Edge(decimal gamma, decimal lambda = 0, bool connected = true) =>
        new(CommunityModel.Edge, Fraction.Of(gamma), Fraction.Of(lambda), 0, connected);

    public static Model Degree(decimal gamma, bool connected = true) =>
        new(CommunityModel.Degree, Fraction.Of(gamma), Fraction.Zero, 0, connected);

    public static Model Plex(int k, bool connected = true) =>
        new(CommunityModel.Plex, Fraction.Zero, Fraction.Zero, k, connected);

    /// <summary>Requires options that have been validated.</summary>
    public static Model Of(SearchOptions options) => options.Model switch
    {
        CommunityModel.Edge => Edge(options.GammaInEffect!.Value, options.Lambda ?? 0, !options.AllowDisconnected),
        CommunityModel.Degree => Degree(options.GammaInEffect!.Value, !options.AllowDisconnected),
        _ => Plex(options.KInEffect!.Value, !options.AllowDisconnected),
    };

    /// <summary>Whether each member needs inner neighbours, which makes core and triangle peeling exact.</summary>
    public bool BoundsDegree => Kind != CommunityModel.Edge || Lambda.Numerator > 0;

    /// <summary>The method's name for what exact search finds.</summary>
    public string ExactSolver => Kind switch
    {
        CommunityModel.Degree => "exact-degree",
        CommunityModel.Plex => "exact-plex",
        _ => "exact-edge",
    };

    public static long Pairs(int size) => (long)size * (size - 1) / 2;

    public long MinEdges(int size) => Kind == CommunityModel.Edge ? Gamma.Ceiling(Pairs(size)) : 0;

    public int MinDegree(int size) => size < 2 ? 0 : Kind switch
    {
        CommunityModel.Edge => (int)Lambda.Ceiling(size - 1),
        CommunityModel.Degree => (int)Gamma.Ceiling(size - 1),
        _ => Math.Max(0, size - K),
    };

    /// <summary>The conditions on edges and degrees; connectivity is the caller's to check.</summary>
    public bool Accepts(int size, long edges, int minDegree) => edges >= MinEdges(size) && minDegree >= MinDegree(size);

    /// <summary>The links into a set that one more member needs. 0 only where a set need not be connected.</summary>
    public int LinksToJoin(int size, long edges) =>
        (int)Math.Max(Math.Max(Connected ? 1 : 0, MinDegree(size + 1)), MinEdges(size + 1) - edges);

    /// <summary>The edges that either condition forces on a set of this size.</summary>
    public long ImpliedEdges(int size) => Math.Max(MinEdges(size), (((long)size * MinDegree(size)) + 1) / 2);

    /// <summary>
    /// A lower bound on the degeneracy of every qualifying set of at least this size, which therefore contains a k-core
    /// for this k. It holds because s vertices of degeneracy d lack at least (s−d)(s−d−1)/2 edges.
    /// </summary>
    public int MinDegeneracy(int size)
    {
        long spare = Pairs(size) - ImpliedEdges(size);
        int gap = (int)Math.Min(size, Math.Sqrt(2.0 * spare) + 2);
        while (Pairs(gap) > spare)
        {
            gap--;
        }

        return Math.Max(size - gap, MinDegree(size));
    }
}
