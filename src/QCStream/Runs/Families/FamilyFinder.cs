using System.Runtime.InteropServices;
using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runs.Results;
using QCStream.Runtime;

namespace QCStream.Runs.Families;

/// <summary>Finds the links and the families of a list. One instance measures families on one thread.</summary>
internal sealed class FamilyFinder(StoredGraph graph, CommunityList list, CommunityTable table, AverageLinkage groups)
{
    private const int LinkGrain = 1 << 12;

    private readonly IdHasher hasher = new();
    private readonly List<int> members = [];
    private byte[] ids = [];

    /// <summary>Unless the options skip them, fills empty tables and gives each measured community its family.</summary>
    public static void Find(
        StoredGraph graph, CommunityList list, CommunityTable table, SearchOptions options, FamilyTables into,
        Workspace workspace)
    {
        if (options.NoFamilies || list.Count == 0)
        {
            return;
        }

        using var owners = new Owners(list, graph.Csr.VertexCount, workspace);
        using var links = LinkFinder.Find(graph.Csr, list, owners, workspace);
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
            links.Span, Fraction.Of(options.FamilyDensity), workspace);
        using NativeList<int> roots = RootsByRank(groups, list.Count, workspace);
        var finders = new FamilyFinder[workspace.Threads];
        into.Families.Append((int)roots.Count);
        workspace.Pool.ForRanges((int)roots.Count, CommunityList.GrainFor((int)roots.Count), (worker, from, to) =>
        {
            FamilyFinder finder = finders[worker] ??= new FamilyFinder(graph, list, table, groups);
            for (int row = from; row < to; row++)
            {
                into.Families[row] = finder.Measure(roots[row]);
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

    private FamilyRow Measure(int root)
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
        int communities = 0;
        members.Clear();
        for (int index = root; index != AverageLinkage.None; index = groups.Next(index), communities++)
        {
            members.AddRange(list.Members(index));
        }

        members.ForEach(graph.Csr.PrefetchPlace);
        Span<int> union = Distinct(CollectionsMarshal.AsSpan(members));
        foreach (int vertex in union)
        {
            graph.Csr.PrefetchList(vertex);
        }

        int length = MemberIds.LengthOf(union, graph.Ids);
        ids = ids.Length >= length ? ids : new byte[length];
        MemberIds.Pack(union, graph.Ids, ids);
        ulong id = hasher.Hash(new MemberIds(ids.AsSpan(0, length), graph.Ids.AreText));
        long edges = 0;
        for (int i = 0; i < union.Length; i++)
        {
            edges += CommunityFigures.CountNeighbours(graph.Csr.Neighbours(union[i]), union[(i + 1)..]);
        }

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
