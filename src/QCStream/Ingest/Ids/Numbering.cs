using System.Collections.Concurrent;
using QCStream.Graphs;
using QCStream.Ingest.Messages;
using QCStream.Runtime;

namespace QCStream.Ingest.Ids;

/// <summary>Numbers the vertices in the order of their ids, so that the order of the edges changes nothing.</summary>
internal abstract class Numbering(Workspace workspace) : IDisposable
{
    private readonly ConcurrentBag<IDisposable> arrays = [];

    public StoredIds Ids { get; protected set; } = null!;

    protected Workspace Workspace => workspace;

    /// <summary>Finds and sorts the distinct ids, and sets <see cref="Ids"/>.</summary>
    public abstract void Assign();

    /// <summary>Replaces codes by vertices.</summary>
    public abstract void Translate(RawSpan<uint> codes);

    public void Dispose() => Array.ForEach([.. arrays], array => array.Dispose());

    /// <summary>An array that lasts at most as long as the numbering.</summary>
    protected NativeArray<T> Allocate<T>(long length)
        where T : unmanaged
    {
        var array = workspace.Allocate<T>(length);
        arrays.Add(array);
        return array;
    }

    /// <summary>Ascending integer ids, which the caller then sets.</summary>
    protected StoredIds IntegerIds(long count, long first, long last)
    {
        int vertices = Faults.CheckVertices(count);
        IdLayout layout = count == 0 ? IdLayout.Consecutive : StoredIds.LayoutOf(vertices, first, last);
        return new StoredIds(layout, vertices, first, Allocate<byte>(StoredIds.TableLength(layout, count)));
    }
}

/// <summary>The integer ids from First up to End that are vertices with or without an edge.</summary>
internal readonly record struct DeclaredIds(int First, long End)
{
    public bool IsEmpty => End <= First;
}

/// <summary>What decides the type of the ids.</summary>
/// <param name="MissingValue">The error for the first <c>NA</c> or the like, should the other ids be numbers.</param>
internal sealed record IdRules(IdType Type, Action<string> Notice, InputException? MissingValue = null);
