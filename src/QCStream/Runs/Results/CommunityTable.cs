using System.Collections;
using System.Runtime.InteropServices;
using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;

namespace QCStream.Runs.Results;

/// <summary>
/// Communities with their figures and their members' ids, in flat arrays and independent of any graph. As a list of
/// rows it copies each one, so bulk work takes the spans.
/// </summary>
/// <param name="workspace">As for a <see cref="NativeList{T}"/>.</param>
internal sealed class CommunityTable(bool textIds, Workspace? workspace) : IReadOnlyList<CommunityRow>, IDisposable
{
    private readonly NativeList<Entry> entries = new(workspace);
    private readonly NativeList<int> innerDegrees = new(workspace);
    private readonly NativeList<byte> ids = new(workspace);
    private readonly List<string> solvers = [];

    public bool HasTextIds => textIds;

    public bool HasLineage { get; set; }

    /// <summary>Whether each rank has a bound of its own. The tables of releases up to 1.1 have none.</summary>
    public bool HasBounds { get; set; }

    public int Count => (int)entries.Count;

    /// <summary>How many ranks are as large as their bounds.</summary>
    public int OptimalRanks => Enumerable.Range(0, Count).Count(index => FiguresOf(index).IsOptimal);

    /// <summary>The sum of all sizes.</summary>
    public long MemberCount => innerDegrees.Count;

    public CommunityRow this[int index] => new(
        FiguresOf(index), Solver(index), HasLineage, PackedIds(index).ToArray(), textIds, [.. InnerDegrees(index)]);

    public ref Figures FiguresOf(int index) => ref entries[index].Figures;

    public string Solver(int index) => solvers[entries[index].Solver];

    /// <summary>The number of members before this community's.</summary>
    public long Start(int index) => entries[index].Start;

    /// <summary>The members that are listed, whatever the figures claim.</summary>
    public int Size(int index) => entries[index].Members;

    public Span<int> InnerDegrees(int index) => innerDegrees.Slice(Start(index), Size(index));

    public Span<byte> PackedIds(int index) => ids.Slice(entries[index].IdsAt, entries[index].IdBytes);

    public MemberIds Ids(int index) => new(PackedIds(index), textIds);

    /// <summary>The community that a row of members.parquet belongs to.</summary>
    public int OwnerOf(long member)
    {
        int low = 0;
        for (int high = Count; high - low > 1;)
        {
            int middle = low + ((high - low) / 2);
            (low, high) = Start(middle) <= member ? (middle, high) : (low, middle);
        }

        return low;
    }

    /// <summary>Makes room for so many more; text ids may still need to grow.</summary>
    public void Reserve(int communities, long members)
    {
        entries.Reserve(communities);
        innerDegrees.Reserve(members);
        ids.Reserve(members * sizeof(long));
    }

    /// <summary>As <see cref="Reserve"/>, for numbers that are sure, since it touches all the room.</summary>
    public void ReserveTouched(int communities, long members, WorkerPool pool)
    {
        Reserve(communities, members);
        pool.Touch(entries.Pages(communities), innerDegrees.Pages(members), ids.Pages(members * sizeof(long)));
    }

    /// <summary>Adds a community whose figures, ids and degrees any thread may then fill in.</summary>
    public void AddBlank(int members, int idBytes, string solver)
    {
        int name = solvers.IndexOf(solver);
        if (name < 0)
        {
            name = solvers.Count;
            solvers.Add(solver);
        }

        entries.Add(
            new Entry { Start = MemberCount, Members = members, IdsAt = ids.Count, IdBytes = idBytes, Solver = name });
        innerDegrees.Append(members);
        ids.Append(idBytes);
    }

    public void Add(in Figures figures, string solver, ReadOnlySpan<byte> packedIds, ReadOnlySpan<int> degrees)
    {
        AddBlank(degrees.Length, packedIds.Length, solver);
        FiguresOf(Count - 1) = figures;
        packedIds.CopyTo(PackedIds(Count - 1));
        degrees.CopyTo(InnerDegrees(Count - 1));
    }

    /// <summary>Each member's vertex in a graph, or −1, at the places that <see cref="Start"/> gives.</summary>
    public NativeArray<int> FindMembers(VertexIds graph, Workspace within)
    {
        var vertices = within.Allocate<int>(MemberCount);
        within.Pool.ForRanges(Count, CommunityList.MostGrain, (_, from, to) =>
        {
            long next = Start(from);
            if (!textIds)
            {
                int count = checked((int)(Start(to - 1) + Size(to - 1) - next));
                graph.FindAll(MemoryMarshal.Cast<byte, long>(ids.Slice(entries[from].IdsAt, count * sizeof(long))),
                    vertices.Slice(next, count));
                return;
            }

            for (int index = from; index < to; index++)
            {
                for (MemberIds members = Ids(index); members.MoveNext();)
                {
                    vertices[next++] = members.FindIn(graph);
                }
            }
        });
        return vertices;
    }

    public IEnumerator<CommunityRow> GetEnumerator() => Enumerable.Range(0, Count).Select(i => this[i]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public void Dispose()
    {
        entries.Dispose();
        innerDegrees.Dispose();
        ids.Dispose();
    }

    private struct Entry
    {
        public Figures Figures;
        public long Start, IdsAt;
        public int Members, IdBytes, Solver;
    }
}
