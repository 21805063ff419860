using QCStream.Graphs;
using QCStream.Runtime;
using QCStream.Search.Proofs.Basics;

namespace QCStream.Search.Proofs.Branching;

/// <summary>
/// A node of the clique search, on the complement graph. It branches on a vertex with many non-neighbours: first takes
/// it, then leaves it out and goes on in place.
/// </summary>
internal sealed partial class CliqueNode<TWidth> : CliqueNode
    where TWidth : struct, IWidth
{
    private const int WorkingSets = 4;

    private readonly CliqueSearch search;
    private readonly BranchContext context;
    private readonly NativeArray<ulong> memory;
    private readonly Bits<TWidth> complement, alive, near, open, usable, merged;
    private readonly int[] origins = new int[Capacity];
    private CliqueNode? parent;
    private int count, size, taken;

    public CliqueNode(CliqueSearch search, Workspace workspace)
    {
        (this.search, context) = (search, search.Context);
        memory = workspace.Allocate<ulong>((long)TWidth.Words * (Capacity + WorkingSets + Tuning.Cliques.MostMissed));
        complement = new Bits<TWidth>(memory);
        alive = complement[Capacity];
        (near, open, usable, merged) = (alive[1], alive[2], alive[3], alive[WorkingSets]);
    }

    private static int Capacity => TWidth.Words * 64;

    public override bool Search(CliqueNode? parent, ReadOnlySpan<ulong> matrix, ReadOnlySpan<ulong> kept, int taken)
    {
        (this.parent, this.taken) = (parent, taken);
        Load(matrix, kept);
        (int skipped, bool passes) = search.Enter();
        bool finished = true;
        while (context.Incumbent < search.High && Reduce())
        {
            Colour();
            ChooseBranch();
            if (skipped-- <= 0)
            {
                finished = passes || !search.Suspends();
                if (!finished || (!passes && IsBounded()))
                {
                    break;
                }

                near.SetDifference(alive, complement[Branch]);
                near.Remove(Branch);
                finished = search.NodeFor(near.Count)
                    .Search(this, memory.Slice(0, count * TWidth.Words), near.Words, this.taken + 1);
                if (passes || !finished)
                {
                    break;
                }
            }

            Drop(Branch);
            search.LeaveOut();
        }

        search.Leave();
        return finished;
    }

    public override void Dispose() => memory.Dispose();

    private void Load(ReadOnlySpan<ulong> matrix, ReadOnlySpan<ulong> kept)
    {
        alive.SetCompressed(kept, kept);
        count = 0;
        foreach (int v in new SetBits(kept))
        {
            Bits<TWidth> row = complement[count];
            row.SetCompressed(matrix.Slice(v * kept.Length, kept.Length), kept);
            if (parent is null)
            {
                row.SetDifference(alive, row);
                row.Remove(count);
            }

            origins[count++] = v;
        }

        size = count;
        merges.Clear();
        context.Ticks += Cost.Compress(count, kept.Length, conflicts: false);
    }

    private void Drop(int v)
    {
        alive.Remove(v);
        size--;
    }
}
