namespace QCStream.Search.Proofs.Branching;

/// <summary>
/// The rules that a search uses beyond the limits themselves. Each is valid without the others, and is tested so.
/// </summary>
[Flags]
internal enum Rules
{
    None = 0,
    Forcing = 1,
    Triangles = 2,
    Partition = 4,
    Weights = 8,
    Degrees = 16,
    Colouring = 32,
    Semidefinite = 64,
    Dominance = 128,
    Cliques = 256,
    All = Forcing | Triangles | Partition | Weights | Degrees | Colouring | Semidefinite | Dominance | Cliques,
}
