using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runs.Families;
using QCStream.Runs.Results;
using QCStream.Runtime;

namespace QCStream.Runs.Export;

/// <summary>An edge, with the first selected community that holds both ends, or −1.</summary>
internal readonly record struct SelectedEdge(int Source, int Target, int Community);

/// <summary>The members of some communities of a result, and all edges among them, in the order of their ids.</summary>
internal sealed class SelectedGraph : IDisposable
{
    /// <summary>The edges that are held at a time: several row groups of a table.</summary>
    private const int Batch = 1 << 19;

    private readonly StoredGraph graph;
    private readonly CommunityTable table;
    private readonly CancellationToken cancel;
    private readonly NativeList<int> rows;
    private readonly NativeArray<SelectedEdge> batch;
    private readonly Owners owners;

    // Where communities overlap: by the place of a vertex, all that hold it, ascending.
    private readonly NativeArray<long>? starts;
    private readonly NativeArray<int>? holders;

    /// <param name="selects">Is asked about each row of the table.</param>
    public SelectedGraph(
        StoredGraph graph, CommunityTable table, Func<int, bool> selects, Workspace workspace, CancellationToken cancel)
    {
        (this.graph, this.table, this.cancel, rows) = (graph, table, cancel, new(workspace));
        using var list = new CommunityList(workspace);
        using var vertices = table.FindMembers(graph.Ids, workspace);
        for (int row = 0; row < table.Count; row++)
        {
            cancel.ThrowIfCancellationRequested();
            Span<int> members = vertices.Slice(table.Start(row), table.Size(row));
            if (selects(row))
            {
                members.Sort();
                list.Add(members is [>= 0, ..] ? members : throw new InputException(
                    $"rank {row + 1} has a member that the graph lacks; run the search again."), table.Solver(row));
                rows.Add(row);
            }
        }

        owners = new Owners(list, graph.Csr.VertexCount, workspace);
        batch = workspace.Allocate<SelectedEdge>(Batch);
        (starts, holders) = owners.AreShared ? HoldersOf(list, workspace) : (null, null);
    }

    public VertexIds Ids => graph.Ids;

    public int CommunityCount => (int)rows.Count;

    public int VertexCount => owners.Count;

    /// <summary>Those that <see cref="ForEachBatch"/> has given.</summary>
    public long EdgeCount { get; private set; }

    public ref Figures FiguresOf(int community) => ref table.FiguresOf(rows[community]);

    /// <summary>Each with the first selected community that holds it.</summary>
    public IEnumerable<(int Vertex, int Community)> Vertices()
    {
        for (int vertex = 0; vertex < graph.Csr.VertexCount; vertex++)
        {
            if (owners.IsListed(vertex))
            {
                cancel.ThrowIfCancellationRequested();
                yield return (vertex, owners.OwnerOf(vertex));
            }
        }
    }

    /// <summary>Calls at least once, with an array and its number of edges. The lesser id is the source.</summary>
    public void ForEachBatch(Action<NativeArray<SelectedEdge>, int> write)
    {
        int count = 0;
        foreach (var (source, owner) in Vertices())
        {
            ReadOnlySpan<int> row = graph.Csr.Neighbours(source);
            foreach (int target in row[~row.BinarySearch(source)..])
            {
                if (!owners.IsListed(target))
                {
                    continue;
                }

                if (count == Batch)
                {
                    write(batch, count);
                    count = 0;
                }

                int community = owners.OwnerOf(target) == owner ? owner : holders is null ? -1 : Shared(source, target);
                batch[count++] = new SelectedEdge(source, target, community);
                EdgeCount++;
            }
        }

        write(batch, count);
    }

    public void Dispose()
    {
        rows.Dispose();
        batch.Dispose();
        owners.Dispose();
        starts?.Dispose();
        holders?.Dispose();
    }

    private (NativeArray<long>, NativeArray<int>) HoldersOf(CommunityList list, Workspace workspace)
    {
        var (ends, all) = (workspace.Allocate<long>(owners.Count + 2L), workspace.Allocate<int>(list.MemberCount));
        void ForEachMember(Action<int, long> visit)
        {
            for (int community = 0; community < list.Count; community++)
            {
                foreach (int vertex in list.Members(community))
                {
                    visit(community, owners.PlaceOf(vertex));
                }
            }
        }

        ForEachMember((_, place) => ends[place + 2]++);
        for (long place = 1; place < ends.Length; place++)
        {
            ends[place] += ends[place - 1];
        }

        ForEachMember((community, place) => all[ends[place + 1]++] = community);
        return (ends, all);
    }

    private ReadOnlySpan<int> Holders(int vertex) => owners.PlaceOf(vertex) is var place
        ? holders!.Slice(starts![place], (int)(starts[place + 1L] - starts[place]))
        : [];

    private int Shared(int source, int target)
    {
        ReadOnlySpan<int> first = Holders(source), second = Holders(target);
        ReadOnlySpan<int> many = first.Length < second.Length ? second : first;
        foreach (int community in first.Length < second.Length ? first : second)
        {
            if (many.BinarySearch(community) >= 0)
            {
                return community;
            }
        }

        return -1;
    }
}
