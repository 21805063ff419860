using System.Collections;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using QCStream.Runtime;

namespace QCStream.Models;

/// <summary>
/// Sets of vertices, each ascending and with the name of the method that found it, as flat arrays that count against
/// the cap on memory and spill beyond it. One thread adds; any number may read while none adds. As a list of
/// candidates it copies each set, so bulk work takes <see cref="Members"/>.
/// </summary>
internal sealed class CommunityList(Workspace workspace) : IReadOnlyList<Candidate>, IDisposable
{
    /// <summary>The most sets that a worker counts on at a time; the first ones can be large.</summary>
    public const int MostGrain = 32;

    private const int FirstCapacity = 256, LeastItems = 1024;

    /// <summary>The sets, and the elements of an array, that a worker copies at a time.</summary>
    private const int Grain = 1024, Piece = 1 << 18;

    private readonly SolverNames names = new();
    private NativeArray<int> members = new(0);
    private NativeArray<long> starts = new(1);
    private NativeArray<byte> solvers = new(0);
    private int largest;

    public int Count { get; private set; }

    /// <summary>The size of the largest set, or 0.</summary>
    public int Largest => largest;

    /// <summary>The sum of all sizes.</summary>
    public long MemberCount => starts[Count];

    public Candidate this[int index] => new(Members(index).ToArray(), Solver(index));

    public static CommunityList Of(IEnumerable<Candidate> communities, Workspace workspace)
    {
        var list = new CommunityList(workspace);
        foreach (Candidate community in communities)
        {
            list.Add(community.Members, community.Solver);
        }

        return list;
    }

    /// <summary>How many sets a worker counts on at a time, so that a short list of large ones is shared too.</summary>
    public static int GrainFor(int count) => Math.Clamp(count / LeastItems, 1, MostGrain);

    public static ulong HashOf(ReadOnlySpan<int> members) => XxHash3.HashToUInt64(MemoryMarshal.AsBytes(members));

    /// <summary>The sum of the sizes before this one. <see cref="Count"/> is a valid index.</summary>
    public long Start(int index) => starts[index];

    public int Size(int index) => (int)(starts[index + 1L] - starts[index]);

    /// <summary>Valid until the next addition.</summary>
    public ReadOnlySpan<int> Members(int index) => members.Slice(starts[index], Size(index));

    public string Solver(int index) => names[solvers[index]];

    public void Add(ReadOnlySpan<int> set, string solver)
    {
        long start = MemberCount;
        Extend(Count + 1, start + set.Length);
        set.CopyTo(Place(Count - 1, start, set.Length, solver));
    }

    /// <summary>Grows the list to so many sets and members. Each new set must then be given its place.</summary>
    public void Extend(int count, long memberCount)
    {
        Reserve(count, memberCount);
        Count = count;
    }

    /// <summary>Makes room for so many sets and members in all.</summary>
    public void Reserve(int count, long memberCount)
    {
        Reserve(ref members, memberCount);
        Reserve(ref starts, count + 1L);
        Reserve(ref solvers, count);
    }

    /// <summary>The room for a new set's members. Threads may place different sets at once.</summary>
    /// <param name="start">The sum of the sizes before it.</param>
    public Span<int> Place(int index, long start, int size, string solver)
    {
        (starts[index + 1L], solvers[index]) = (start + size, names.NumberOf(solver));
        for (int seen; (seen = largest) < size;)
        {
            Interlocked.CompareExchange(ref largest, size, seen);
        }

        return members.Slice(start, size);
    }

    /// <summary>Removes the sets at these ascending places. <see cref="Largest"/> does not fall.</summary>
    public void Remove(ReadOnlySpan<int> places)
    {
        int kept = places.IsEmpty ? Count : places[0];
        long from = starts[kept];
        for (int index = kept; index < Count; index++)
        {
            int size = (int)(starts[index + 1L] - from);
            if (places is [var next, ..] && next == index)
            {
                places = places[1..];
            }
            else
            {
                members.Slice(from, size).CopyTo(members.Slice(starts[kept], size));
                (starts[kept + 1L], solvers[kept]) = (starts[kept] + size, solvers[index]);
                kept++;
            }

            from += size;
        }

        Count = kept;
    }

    /// <summary>A new list of the largest few, largest first, and equals in their order here.</summary>
    public CommunityList Ranked(int top)
    {
        // For each size from the largest down, its first rank and the members before that.
        var (ranks, before) = (new int[Largest + 2], new long[Largest + 2]);
        for (int index = 0; index < Count; index++)
        {
            ranks[Largest - Size(index) + 1]++;
        }

        for (int place = 1; place < ranks.Length; place++)
        {
            before[place] = before[place - 1] + ((long)ranks[place] * (Largest - place + 1));
            ranks[place] += ranks[place - 1];
        }

        using NativeArray<int> order = workspace.Allocate<int>(Count);
        int[] next = [.. ranks];
        for (int index = 0; index < Count; index++)
        {
            order[next[Largest - Size(index)]++] = index;
        }

        long StartOf(int rank)
        {
            int size = rank < Count ? Size(order[rank]) : -1;
            return before[Largest - size] + ((long)(rank - ranks[Largest - size]) * size);
        }

        var ranked = new CommunityList(workspace);
        top = Math.Min(top, Count);
        ranked.Extend(top, StartOf(top));
        workspace.Pool.ForRanges(top, Grain, (_, from, to) =>
        {
            for (var (rank, start) = (from, StartOf(from)); rank < to; start += Size(order[rank++]))
            {
                Members(order[rank]).CopyTo(ranked.Place(rank, start, Size(order[rank]), Solver(order[rank])));
            }
        });
        return ranked;
    }

    public IEnumerator<Candidate> GetEnumerator() => Enumerable.Range(0, Count).Select(i => this[i]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public void Dispose()
    {
        members.Dispose();
        starts.Dispose();
        solvers.Dispose();
    }

    private void Reserve<T>(ref NativeArray<T> array, long length)
        where T : unmanaged
    {
        if (length > array.Length)
        {
            array = Enlarge(array, Math.Max(length, Math.Max(FirstCapacity, 2 * array.Length)));
        }
    }

    private NativeArray<T> Enlarge<T>(NativeArray<T> array, long length)
        where T : unmanaged
    {
        using NativeArray<T> old = array;
        NativeArray<T> larger = workspace.AllocateTouched<T>(length);
        workspace.Pool.For((int)((old.Length + Piece - 1) / Piece), (_, piece) =>
        {
            long at = (long)piece * Piece;
            int count = (int)Math.Min(Piece, old.Length - at);
            old.Slice(at, count).CopyTo(larger.Slice(at, count));
        });
        return larger;
    }
}
