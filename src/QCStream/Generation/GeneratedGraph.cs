namespace QCStream.Generation;

/// <summary>
/// A seeded graph and the groups hidden in it. Its edges come in blocks that depend on the seed and their index
/// alone, so that any number of threads writes the same bytes and no more than a few blocks are ever in memory.
/// </summary>
internal abstract class GeneratedGraph : IDisposable
{
    public abstract int Blocks { get; }

    /// <summary>The ids of each hidden group; null if the graph has none.</summary>
    public abstract IEnumerable<IEnumerable<int>>? Truth { get; }

    public abstract void Emit(int block, EdgeText edges);

    public virtual void Dispose()
    {
    }
}
