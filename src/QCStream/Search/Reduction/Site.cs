namespace QCStream.Search.Reduction;

/// <summary>A place to search: a community to improve, a seed, or two communities that might join.</summary>
/// <param name="Members">Where the search starts.</param>
/// <param name="Size">The size to beat; 0 for a seed, of which any result is news.</param>
/// <param name="Bar">Vertices of communities up to this size may be taken; larger communities keep theirs.</param>
/// <param name="Reach">How many of the best-connected outsiders the search may see.</param>
/// <param name="Patience">Steps without a gain before the search moves on.</param>
internal sealed record Site(int[] Members, int Size, int Bar, int Reach, int Patience);
