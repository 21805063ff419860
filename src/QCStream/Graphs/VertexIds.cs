namespace QCStream.Graphs;

/// <summary>The user's id of each vertex. Vertices are numbered in the order of their ids.</summary>
internal abstract class VertexIds
{
    /// <summary>Whether the ids are text; otherwise they are 64-bit integers.</summary>
    public abstract bool AreText { get; }

    /// <summary>Requires integer ids.</summary>
    public abstract long Integer(int vertex);

    /// <summary>The id as written, or an integer id in decimal.</summary>
    public abstract string Text(int vertex);

    /// <summary>The vertex with this id, or −1.</summary>
    public abstract int Find(string id);

    /// <summary>The UTF-8 bytes of an id. Requires text ids.</summary>
    public abstract ReadOnlySpan<byte> Label(int vertex);

    /// <summary>The vertex whose id is written with these UTF-8 bytes, or −1.</summary>
    public abstract int Find(ReadOnlySpan<byte> label);

    /// <summary>The vertex whose id is this number, or is written as it, or −1.</summary>
    public abstract int Find(long id);

    /// <summary><see cref="Find(long)"/> for many at once.</summary>
    public abstract void FindAll(ReadOnlySpan<long> ids, Span<int> vertices);
}
