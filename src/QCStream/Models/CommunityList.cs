using System.Collections;
using QCStream.Runtime;

namespace QCStream.Models;

/// <summary>
/// Sets of vertices, each ascending and with the name of the method that found it, as flat arrays that count against
/// the cap on memory and spill beyond it. One thread adds; any number may read while none adds. As a list of
/// candidates it copies each set, so bulk work takes <see cref="Members"/>.
/// </summary>
internal sealed class CommunityList(Workspace workspace) : IReadOnlyList<Candidate>, IDisposable
{
    private const int FirstCapacity = 256;

    private readonly List<string> names = [];
    private NativeArray<int> members = new(0);
    private NativeArray<long> starts = new(1);
    private NativeArray<byte> solvers = new(0);

    public int Count { get; private set; }

    /// <summary>The size of the largest set, or 0.</summary>
    public int Largest { get; private set; }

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

    /// <summary>The sum of the sizes before this one. <see cref="Count"/> is a valid index.</summary>
    public long Start(int index) => starts[index];

    public int Size(int index) => (int)(starts[index + 1L] - starts[index]);

    /// <summary>Valid until the next addition.</summary>
    public ReadOnlySpan<int> Members(int index) => members.Slice(starts[index], Size(index));

    public string Solver(int index) => names[solvers[index]];

    public void Add(ReadOnlySpan<int> set, string solver)
    {
        long start = MemberCount;
        Reserve(ref members, start + set.Length);
        Reserve(ref starts, Count + 2L);
        Reserve(ref solvers, Count + 1L);
        int name = names.IndexOf(solver);
        if (name < 0)
        {
            name = names.Count;
            names.Add(solver);
        }

        set.CopyTo(members.Slice(start, set.Length));
        solvers[Count] = checked((byte)name);
        Largest = Math.Max(Largest, set.Length);
        starts[++Count] = start + set.Length;
    }

    /// <summary>A new list of the largest few, largest first, and equals in their order here.</summary>
    public CommunityList Ranked(int top)
    {
        var places = new int[Largest + 2];
        for (int index = 0; index < Count; index++)
        {
            places[Largest - Size(index) + 1]++;
        }

        for (int size = 1; size < places.Length; size++)
        {
            places[size] += places[size - 1];
        }

        using NativeArray<int> order = workspace.Allocate<int>(Count);
        for (int index = 0; index < Count; index++)
        {
            order[places[Largest - Size(index)]++] = index;
        }

        var ranked = new CommunityList(workspace);
        foreach (int index in order.Slice(0, Math.Min(top, Count)))
        {
            ranked.Add(Members(index), Solver(index));
        }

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
        if (length <= array.Length)
        {
            return;
        }

        using NativeArray<T> old = array;
        array = workspace.Allocate<T>(Math.Max(FirstCapacity, 2 * length));
        for (long at = 0; at < old.Length; at += int.MaxValue)
        {
            int count = (int)Math.Min(int.MaxValue, old.Length - at);
            old.Slice(at, count).CopyTo(array.Slice(at, count));
        }
    }
}
