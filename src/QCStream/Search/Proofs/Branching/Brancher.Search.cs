using System.Runtime.InteropServices;
using QCStream.Runtime;
using QCStream.Search.Proofs.Basics;

namespace QCStream.Search.Proofs.Branching;

/// <summary>
/// The depth-first search, on a stack of its own. A node is its members, its candidates and a range of sizes; all
/// else is counted again from the matrix, so any node can be handed to another thread.
/// </summary>
internal sealed partial class Brancher<TWidth> : Brancher
    where TWidth : struct, IWidth
{
    private const int WorkingSets = 8;

    // Each level of the stack drops a candidate, halves the range of sizes or starts the one trial.
    private static readonly int MaxHeight = Capacity + 32;
    private static readonly int Narrower = CapacityBelow(Capacity);

    private readonly BranchContext context;
    private readonly Workspace workspace;
    private readonly List<CliqueNode?> cliqueNodes = [];
    private readonly NativeArray<ulong> memory;
    private readonly Bits<TWidth> rows, conflicts, stack;
    private readonly Bits<TWidth> members, candidates, alive, rest, chosen, spare, dirty, claimed;
    private readonly (int Low, int High)[] stackedSizes = new (int, int)[MaxHeight];
    private readonly int[] labels = new int[Capacity];

    // Neighbours among members and candidates; members that are no neighbours, a member itself included.
    private readonly int[] degree = new int[Capacity], miss = new int[Capacity];
    private Shape shape = null!;
    private int count, height, low, high;
    private bool hasConflicts;

    public Brancher(BranchContext context, Workspace workspace)
    {
        (this.context, this.workspace) = (context, workspace);
        memory = workspace.Allocate<ulong>((long)TWidth.Words * (WorkingSets + (2 * Capacity) + (2 * MaxHeight)));
        rows = new Bits<TWidth>(memory);
        conflicts = rows[Capacity];
        members = conflicts[Capacity];
        (candidates, alive, rest) = (members[1], members[2], members[3]);
        (chosen, spare, dirty, claimed) = (members[4], members[5], members[6], members[7]);
        stack = members[WorkingSets];
    }

    private static int Capacity => TWidth.Words * 64;

    private WideNode Node => new()
    {
        Labels = labels,
        Weights = weight,
        Rows = memory.Slice(0, count * TWidth.Words),
        Conflicts = hasConflicts ? memory.Slice(Capacity * TWidth.Words, count * TWidth.Words) : default,
        Members = members.Words,
        Alive = alive.Words,
        Sizes = (low, high),
    };

    public override void Solve(int members, int low, int high, int[]? path = null)
    {
        Start(low, high);
        Array.Clear(weight, 0, count);
        for (int v = 0; v < count; v++)
        {
            (v < members ? this.members : candidates).Add(v);
        }

        if (shape[high].Misses == 1 && context.Quota is null && Uses(Rules.Cliques))
        {
            alive.SetUnion(this.members, candidates);
            context.Cliques.Solve(Node, count, members, path ?? []);
            return;
        }

        context.CoPruned = false;
        Search(0);
    }

    public override CliqueNode CliqueNodeAt(int level)
    {
        CollectionsMarshal.SetCount(cliqueNodes, Math.Max(cliqueNodes.Count, level + 1));
        return cliqueNodes[level] ??= new CliqueNode<TWidth>(context.Cliques, workspace);
    }

    public override void Dispose()
    {
        memory.Dispose();
        cliqueNodes.ForEach(node => node?.Dispose());
    }

    private void Start(int low, int high)
    {
        (shape, height, this.low, this.high, counted) = (context.Shape, 0, low, high, false);
        doubtful = -1;
        prices?.Forget();
        members.Clear();
        candidates.Clear();
        MarkClaimed();
    }

    /// <summary>Searches the node, and those stacked from this height on.</summary>
    private void Search(int bottom)
    {
        while (true)
        {
            if (context.IsOnTrial && context.Ticks >= context.TrialEnd)
            {
                return;
            }

            // A node is split before it is put off, so that each piece makes headway.
            if (height > 0 && !context.IsOnTrial && context.IsSpent)
            {
                Suspend();
                return;
            }

            if (Examine() && Descend())
            {
                continue;
            }

            if (height == bottom)
            {
                return;
            }

            Pop();
        }
    }

    /// <summary>
    /// Moves on to a child of the examined node, or returns false after handing the node to someone else.
    /// </summary>
    private bool Descend()
    {
        if (size <= Narrower)
        {
            context.BrancherFor(size).Adopt(Node);
            return false;
        }

        if (height == 0 && !context.CoPruned && Uses(Rules.Triangles)
            && shape[low].Apart > 0 && size <= Tuning.Nodes.MaxCoPruned)
        {
            return CoPrune();
        }

        if (!shape.IsUniform(low, high))
        {
            SplitSizes();
            return true;
        }

        if (SemidefiniteBound() is not Verdict.Unchanged and var verdict)
        {
            return verdict == Verdict.Narrowed;
        }

        if (context.KeepsAll)
        {
            Export();
            return false;
        }

        int v = ChooseBranch();
        Push();
        Bits<TWidth> taken = Dominators(v);
        stack[2 * (height - 1)].SetUnion(members, taken);
        stack[(2 * height) - 1].SetDifference(candidates, taken);
        if (hasConflicts)
        {
            stack[(2 * height) - 1].SetDifference(stack[(2 * height) - 1], conflicts[v]);
        }

        candidates.Remove(v);
        doubtful = -1;
        return true;
    }

    /// <summary>
    /// IterQC's pseudo lower bound: look first for sets above the middle of the range. That fails fast, and leaves
    /// the lower half with a smaller k. The cut falls where the limits change.
    /// </summary>
    private void SplitSizes()
    {
        int cut = (low + high) / 2;
        while (cut < high && shape.IsUniform(cut, cut + 1))
        {
            cut++;
        }

        while (shape.IsUniform(cut, high))
        {
            cut--;
        }

        Push();
        stackedSizes[height - 1].High = cut;
        (low, counted) = (cut + 1, false);
    }

    private void Push()
    {
        stackedSizes[height] = (low, high);
        stack[2 * height].Set(members);
        stack[(2 * height) + 1].Set(candidates);
        height++;
    }

    private void Pop()
    {
        (low, high) = stackedSizes[--height];
        members.Set(stack[2 * height]);
        candidates.Set(stack[(2 * height) + 1]);
        (counted, doubtful) = (false, -1);
    }

    private void Suspend()
    {
        Push();
        for (int set = 0; set < 2 * height; set++)
        {
            context.Ticks += Cost.Export(stack[set].Count);
        }

        ReadOnlySpan<ulong> sets = memory.Span[^(2 * MaxHeight * TWidth.Words)..][..(2 * height * TWidth.Words)];
        context.PutOff(labels.AsSpan(0, count), sets, stackedSizes.AsSpan(0, height--));
    }

    private void Export()
    {
        int inside = CopyLabels(members, pending), all = inside + CopyLabels(candidates, pending.AsSpan(inside));
        context.PutOff(pending.AsSpan(0, all), inside, low, high);
    }

    private int CopyLabels(Bits<TWidth> set, Span<int> target)
    {
        int next = 0;
        foreach (int v in set)
        {
            target[next++] = labels[v];
        }

        context.Ticks += Cost.Export(next);
        return next;
    }
}
