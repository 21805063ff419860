namespace QCStream.Models;

/// <summary>A set of vertex numbers of the whole graph, ascending, and the name of the method that found it.</summary>
internal sealed record Candidate(int[] Members, string Solver)
{
    /// <summary>The method's name for a set that no search has improved.</summary>
    public const string Seed = "seed";

    /// <summary>The name for a set of an earlier result.</summary>
    public const string Previous = "previous";

    public int Size => Members.Length;
}
