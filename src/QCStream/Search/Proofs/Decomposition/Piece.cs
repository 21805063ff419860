using QCStream.Graphs;

namespace QCStream.Search.Proofs.Decomposition;

/// <summary>
/// A piece of a search that any thread can take up. All its sets have an anchor of this depth or above.
/// </summary>
internal abstract record Piece(int Anchor)
{
    /// <summary>It is handed out in so many parts, the last one first.</summary>
    public virtual int Parts => 1;

    public virtual Piece Part(int index) => this;
}

/// <summary>
/// All sets whose anchor has a depth from <paramref name="Anchor"/> to just below <paramref name="End"/>.
/// </summary>
internal sealed record AnchorRange(int Anchor, int End) : Piece(Anchor);

/// <summary>
/// The sets of these depths, in a range of sizes, that hold the first <paramref name="Members"/> of them.
/// </summary>
internal sealed record Subproblem(int Anchor, int[] Depths, int Members, int Low, int High) : Piece(Anchor)
{
    /// <summary>For cliques, the part of the search that is meant.</summary>
    public int[]? Path { get; init; }
}

/// <summary>
/// The stack of a search that was put off. Its many nodes stay packed until they are taken, since the collector would
/// stop all threads to move each.
/// </summary>
/// <param name="Sets">For each node its members and then its candidates, as bits of <paramref name="Depths"/>.</param>
internal sealed record OpenStack(int Anchor, int[] Depths, ulong[] Sets, (int Low, int High)[] Sizes) : Piece(Anchor)
{
    public override int Parts => Sizes.Length;

    public override Piece Part(int index)
    {
        int words = Sets.Length / (2 * Parts), next = 0;
        ReadOnlySpan<ulong> node = Sets.AsSpan(2 * index * words, 2 * words);
        var depths = new int[Bitset.Count(node)];
        foreach (int bit in new SetBits(node))
        {
            depths[next++] = Depths[bit < 64 * words ? bit : bit - (64 * words)];
        }

        return new Subproblem(Anchor, depths, Bitset.Count(node[..words]), Sizes[index].Low, Sizes[index].High);
    }
}

/// <summary>A node of <see cref="ListSearch"/>, in vertices of the graph.</summary>
/// <param name="Anchor">The depth of the first member.</param>
/// <param name="Size">The size wanted.</param>
/// <param name="Members">The set so far.</param>
/// <param name="Cursors">For each member, how many of its neighbours have been taken in or ruled out.</param>
/// <param name="Position">The same for the degeneracy order.</param>
internal sealed record ListNode(int Anchor, int Size, int[] Members, int[] Cursors, int Position) : Piece(Anchor);
