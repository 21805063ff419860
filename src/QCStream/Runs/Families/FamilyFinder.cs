using System.Runtime.InteropServices;
using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Search.Queries;
using QCStream.Storage.Tables;

namespace QCStream.Runs.Families;

/// <summary>Finds the links and the families of a list. One instance measures families on one thread.</summary>
/// <param name="within">By root, the edges between a group's communities; null if communities overlap.</param>
internal sealed class FamilyFinder(
    StoredGraph graph, CommunityList list, CommunityTable table, AverageLinkage groups, NativeArray<long>? within)
{
    private const int LinkGrain = 1 << 12;

    private readonly IdHasher hasher = new();
    private readonly List<int> members = [];
    private readonly PlainValues ids = new();

    /// <summary>
    /// Fills empty tables with a search's list and, unless the options skip them, its links and families. One pass over
    /// the edges gives both the links and the members' inner degrees.
    /// </summary>
    public static void Measure(
        StoredGraph graph, SearchOutcome outcome, SearchOptions options, CommunityTable table, FamilyTables into,
        Workspace workspace)
    {
        CommunityList list = outcome.Communities;
        if (options.NoFamilies || list.Count == 0)
        {
            CommunityFigures.Measure(graph, list, table, workspace.Pool);
        }
        else
        {
            Find(graph, list, Fraction.Of(options.FamilyDensity), table, into, workspace);
        }

        CommunityFigures.GiveBounds(outcome, table);
    }

    private static void Find(
        StoredGraph graph, CommunityList list, Fraction density, CommunityTable table, FamilyTables into,
        Workspace workspace)
    {
        using var owners = new Owners(list, graph.Csr.VertexCount, workspace);
        using var listEdges = new ListEdges(owners, workspace);
        listEdges.Read(graph.Csr);
        CommunityFigures.Measure(graph, list, table, workspace.Pool,
            owners.AreShared ? null : (from, to) => listEdges.GiveInnerDegrees(list, table, from, to));

        using var links = LinkFinder.Find(list.Count, listEdges, owners, workspace);
        into.Links.Append(checked((int)links.Length));
        workspace.Pool.ForRanges((int)links.Length, LinkGrain, (_, from, to) =>
        {
            for (int row = from; row < to; row++)
            {
                var (first, second, edges) = links[row];
                into.Links[row] = new LinkRow(table.FiguresOf(first).Id, table.FiguresOf(second).Id, edges,
                    edges / ((double)owners.SizeOf(first) * owners.SizeOf(second)));
            }
        });

        using var groups = new AverageLinkage(list.Count, index => (table.FiguresOf(index).Id, owners.SizeOf(index)),
            links.Span, density, workspace);
        using var within = owners.AreShared ? null : listEdges.CountWithin(groups, list.Count);
        using NativeList<int> roots = RootsByRank(groups, list.Count, workspace);
        var finders = new FamilyFinder[workspace.Threads];
        into.Families.Append((int)roots.Count);
        workspace.Pool.ForRanges((int)roots.Count, CommunityList.GrainFor((int)roots.Count), (worker, from, to) =>
        {
            FamilyFinder finder = finders[worker] ??= new FamilyFinder(graph, list, table, groups, within);
            for (int row = from; row < to; row++)
            {
                into.Families[row] = finder.FamilyOf(roots[row]);
            }
        });
    }

    private static NativeList<int> RootsByRank(AverageLinkage groups, int count, Workspace workspace)
    {
        using var seen = workspace.Allocate<bool>(count);
        var roots = new NativeList<int>(workspace);
        roots.Reserve(count);
        for (int index = 0; index < count; index++)
        {
            if (groups.RootOf(index) is var root && !seen[root])
            {
                seen[root] = true;
                roots.Add(root);
            }
        }

        return roots;
    }

    private FamilyRow FamilyOf(int root)
    {
        ref Figures alone = ref table.FiguresOf(root);
        FamilyRow family = groups.Next(root) == AverageLinkage.None
            ? new FamilyRow(alone.Id, 1, alone.Size, alone.Edges, alone.Density)
            : MeasureUnion(root);
        for (int index = root; index != AverageLinkage.None; index = groups.Next(index))
        {
            table.FiguresOf(index).Family = family.Id;
        }

        return family;
    }

    private FamilyRow MeasureUnion(int root)
    {
        var (communities, edges) = (0, within?[root] ?? 0);
        members.Clear();
        ids.Truncate();
        for (int index = root; index != AverageLinkage.None; index = groups.Next(index), communities++)
        {
            members.AddRange(list.Members(index));
            ids.AddEncoded(table.PackedIds(index));
            edges += table.FiguresOf(index).Edges;
        }

        // Shared members and their edges would count twice, so such a union is measured on the graph.
        Span<int> union = CollectionsMarshal.AsSpan(members);
        if (within is null)
        {
            union = Distinct(union);
            ids.Truncate();
            MemberIds.Pack(union, graph.Ids, ids.Append<byte>(MemberIds.LengthOf(union, graph.Ids)));
            edges = 0;
            for (int i = 0; i < union.Length; i++)
            {
                edges += CommunityFigures.CountNeighbours(graph.Csr.Neighbours(union[i]), union[(i + 1)..]);
            }
        }

        ulong id = hasher.Hash(new MemberIds(ids.Bytes, graph.Ids.AreText));
        return new FamilyRow(id, communities, union.Length, edges, (double)edges / Model.Pairs(union.Length));
    }

    private static Span<int> Distinct(Span<int> vertices)
    {
        vertices.Sort();
        int count = 1;
        foreach (int vertex in vertices[1..])
        {
            vertices[count] = vertex;
            count += vertex != vertices[count - 1] ? 1 : 0;
        }

        return vertices[..count];
    }
}
