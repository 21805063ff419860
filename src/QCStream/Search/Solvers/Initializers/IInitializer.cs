using QCStream.Search.Solvers.State;

namespace QCStream.Search.Solvers.Initializers;

/// <summary>Builds the community from which a round of local search starts.</summary>
internal interface IInitializer
{
    /// <summary>Forgets the previous task.</summary>
    void Begin()
    {
    }

    /// <summary>Fills the cleared state.</summary>
    void Construct();

    /// <summary>Sees the end of each round, and its local best in <see cref="SearchRun.RoundBest"/>.</summary>
    void Learn()
    {
    }
}
