using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Proofs.Basics;
using QCStream.Search.Proofs.Branching;

namespace QCStream.Search.Proofs;

/// <summary>
/// The prover's branch-and-bound for one bit matrix, on the calling thread. Keep one for each thread: after the first
/// few, small calls allocate nothing. The answer depends on the question alone, unless a signal cuts it short.
/// </summary>
/// <param name="model">What qualifies.</param>
/// <param name="workspace">Gives the memory. Its threads are not used.</param>
internal sealed class ExactSearch(Model model, Workspace workspace) : IDisposable
{
    /// <summary>Beyond this size a table of limits costs little beside its matrix, and is not kept.</summary>
    private const int KeptShapes = 256;

    private readonly Context context = new(workspace);
    private readonly Shape?[] shapes = new Shape[KeptShapes];

    /// <summary>Looks for the largest community of the question, for about this many ticks.</summary>
    public Answer Solve(scoped in Question question, long ticks, CancellationToken stop = default)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(question.Count, Brancher.MaxVertices);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(question.Pinned, question.Count);
        ArgumentOutOfRangeException.ThrowIfLessThan(question.Low, 2);
        int high = Math.Min(question.High, question.Count);
        if (high < question.Low)
        {
            return new Answer([], question.Low - 1, 0);
        }

        Shape shape = high < KeptShapes ? shapes[high] ??= Shape.Of(model, 2, high) : Shape.Of(model, 2, high);
        return context.Solve(question, shape, ticks, stop);
    }

    public void Dispose() => context.Dispose();

    /// <summary>The communities among the vertices of a matrix that hold its first few, in a range of sizes.</summary>
    internal readonly ref struct Question
    {
        /// <summary>Symmetric, with no bit on the diagonal or from <see cref="Count"/> on.</summary>
        public required ReadOnlySpan<ulong> Rows { get; init; }

        /// <summary>From the start of one row to the next.</summary>
        public required int Words { get; init; }

        /// <summary>At most <see cref="Brancher.MaxVertices"/>.</summary>
        public required int Count { get; init; }

        /// <summary>So many of the first vertices are members.</summary>
        public int Pinned { get; init; }

        /// <summary>At least 2.</summary>
        public required int Low { get; init; }

        public required int High { get; init; }

        /// <summary>A set of s may hold ⌊<see cref="Overlap"/> × s⌋ of these vertices. Empty for no limit.</summary>
        public ReadOnlySpan<ulong> Claimed { get; init; }

        public Fraction Overlap { get; init; }
    }

    internal readonly ref struct Answer(ReadOnlySpan<int> members, int upperBound, long ticks)
    {
        /// <summary>The largest community found, in no order, or none. Valid until the next call.</summary>
        public ReadOnlySpan<int> Members { get; } = members;

        /// <summary>No community of the question is larger. Just below its least size if there is none.</summary>
        public int UpperBound { get; } = upperBound;

        public long Ticks { get; } = ticks;
    }

    private sealed class Context(Workspace workspace) : BranchContext(workspace)
    {
        private int[] best = [];
        private int found, open;

        public Answer Solve(scoped in Question question, Shape shape, long ticks, CancellationToken stop)
        {
            (Shape, Incumbent, Stop, Ticks, Deadline, found, open) = (shape, question.Low - 1, stop, 0, ticks, 0, 0);
            Begin(Rules.All);
            NeedsCheapTrial = true;
            best = best.Length < shape.High ? new int[2 * shape.High] : best;
            Quota = question.Claimed.IsEmpty ? null : question.Overlap;
            Claimed = Claimed.Length < question.Claimed.Length ? new ulong[2 * question.Claimed.Length] : Claimed;
            question.Claimed.CopyTo(Claimed);
            try
            {
                Brancher brancher = BrancherFor(question.Count);
                brancher.Load(question.Rows, question.Words, question.Count);
                brancher.Solve(question.Pinned, question.Low, shape.High);
            }
            catch (OperationCanceledException)
            {
                open = shape.High;
            }

            return new Answer(best.AsSpan(0, found), Math.Max(Incumbent, open), Ticks);
        }

        public override bool Affords(long ticks) => ticks <= Deadline - Ticks;

        public override void Record(ReadOnlySpan<int> labels)
        {
            labels.CopyTo(best);
            Incumbent = found = labels.Length;
        }

        public override void PutOff(ReadOnlySpan<int> labels, int members, int low, int high, int[]? path = null) =>
            open = Math.Max(open, Math.Min(high, labels.Length));

        public override void PutOff(
            ReadOnlySpan<int> labels, ReadOnlySpan<ulong> sets, ReadOnlySpan<(int Low, int High)> sizes)
        {
            for (int node = 0, words = sets.Length / sizes.Length; node < sizes.Length; node++)
            {
                open = Math.Max(open, Math.Min(sizes[node].High, Bitset.Count(sets.Slice(node * words, words))));
            }
        }
    }
}
