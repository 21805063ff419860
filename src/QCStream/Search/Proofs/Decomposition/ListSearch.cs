using QCStream.Graphs;
using QCStream.Search.Proofs.Basics;

namespace QCStream.Search.Proofs.Decomposition;

/// <summary>
/// Plain exact search on the graph's neighbour lists, for sets that no matrix can hold: those that may have a diameter
/// above two, or lie around a hub. A set grows by a neighbour of the member that needs one most, and by a non-neighbour
/// only when all neighbours are ruled out. Choices follow the order of the lists, so ruling one out just moves a
/// cursor.
/// </summary>
internal sealed class ListSearch(Worker worker)
{
    public const int MaxSize = 256;

    private readonly int[] members = new int[MaxSize];

    // By the number of members: the node as it will be once the choice made in it has been ruled out.
    private readonly Level?[] levels = new Level[MaxSize + 1];
    private Csr graph = null!;
    private Shape.Limits limits;
    private int size;

    /// <summary>Ends at the first solution. What the worker's budget leaves undone goes to its open list.</summary>
    public void Run(ListNode node)
    {
        if (node.Size <= worker.Incumbent)
        {
            return;
        }

        (graph, size, limits) = (worker.ByDepth.Graph, node.Size, worker.Shape[node.Size]);
        int root = node.Members.Length;
        Load(node);
        for (int count = root; count >= root;)
        {
            if (count == size)
            {
                worker.RecordVertices(members[..size]);
                return;
            }

            if (worker.IsSpent)
            {
                Suspend(root, count);
                return;
            }

            count += Decide(count);
        }
    }

    private Level LevelOf(int count) => levels[count] ??= new Level(count);

    private void Load(ListNode node)
    {
        Level level = LevelOf(node.Members.Length);
        node.Members.CopyTo(members, 0);
        node.Cursors.CopyTo(level.Cursors, 0);
        for (int i = 0; i < level.Misses.Length; i++)
        {
            level.Misses[i] = 1;
            for (int j = 0; j < i; j++)
            {
                int missing = graph.HasEdge(members[i], members[j]) ? 0 : 1;
                level.Misses[i] += missing;
                level.Misses[j] += missing;
            }
        }

        (level.Position, level.Lacking) = (node.Position, (level.Misses.Sum() - level.Misses.Length) / 2);
        long started = worker.Ticks;
        worker.Ticks += Cost.AllPairs(level.Misses.Length);
        worker.Amortise(started);
    }

    private void Suspend(int root, int top)
    {
        for (int count = root; count <= top; count++)
        {
            Level level = LevelOf(count);
            worker.Open.Add(new ListNode(worker.Anchor, size, members[..count], [.. level.Cursors], level.Position));
        }
    }

    /// <summary>Takes in the next choice (1) or rules it out (0), unless the node cannot be completed (-1).</summary>
    private int Decide(int count)
    {
        Level level = LevelOf(count);
        int wanted = size - count, pivot = -1;
        long lacking = level.Lacking, least = long.MaxValue;
        worker.Ticks += Cost.ListNode(count);
        for (int i = 0; i < count; i++)
        {
            int left = graph.Degree(members[i]) - level.Cursors[i], need = wanted - (limits.Misses - level.Misses[i]);
            lacking += Math.Max(0, wanted - left);
            if (left < need || lacking > limits.Defect)
            {
                return -1;
            }

            long choices = need > 0 ? left - need : (long)int.MaxValue + left;
            if (left > 0 && choices < least)
            {
                (pivot, least) = (i, choices);
            }
        }

        bool mayJump = !worker.Shape.ChecksConnection && count < limits.Misses
            && level.Position <= graph.VertexCount - wanted;
        if (pivot < 0 && !mayJump)
        {
            return -1;
        }

        int u = pivot < 0 ? worker.ByDepth.Cores.Order[level.Position]
            : graph.Neighbours(members[pivot])[level.Cursors[pivot]];
        bool taken = TryInclude(level, count, u);
        if (pivot < 0)
        {
            level.Position++;
        }
        else
        {
            level.Cursors[pivot]++;
        }

        if (taken)
        {
            Level next = LevelOf(count + 1);
            level.Cursors.CopyTo(next.Cursors, 0);
            (next.Cursors[count], next.Position) = (0, level.Position);
        }

        return taken ? 1 : 0;
    }

    /// <summary>
    /// Whether u is undecided and within the limits. If so, it is the next member, with all misses counted.
    /// </summary>
    private bool TryInclude(Level level, int count, int u)
    {
        worker.Ticks += worker.ByDepth.ListTicks;
        if (worker.ByDepth.Cores.Position[u] < level.Position)
        {
            return false;
        }

        Level next = LevelOf(count + 1);
        int missed = 0;
        for (int i = 0; i < count; i++)
        {
            worker.Ticks += Cost.EdgeTest;
            int at = graph.Neighbours(members[i]).BinarySearch(u), missing = at < 0 ? 1 : 0;
            missed += missing;
            next.Misses[i] = level.Misses[i] + missing;
            if (members[i] == u || (at >= 0 && at < level.Cursors[i]) || next.Misses[i] > limits.Misses)
            {
                return false;
            }
        }

        (members[count], next.Misses[count], next.Lacking) = (u, missed + 1, level.Lacking + missed);
        return missed < limits.Misses && next.Lacking <= limits.Defect;
    }

    private sealed class Level(int count)
    {
        public int[] Cursors { get; } = new int[count];

        /// <summary>For each member, the members that are not its neighbours, itself included.</summary>
        public int[] Misses { get; } = new int[count];

        public int Position { get; set; }

        public int Lacking { get; set; }
    }
}
