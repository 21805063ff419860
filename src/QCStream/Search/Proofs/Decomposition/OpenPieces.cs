namespace QCStream.Search.Proofs.Decomposition;

/// <summary>
/// What a search has left open. Low anchors come out first, since a checkpoint keeps only those below the lowest open
/// one; within an anchor the newest, which keeps their number small.
/// </summary>
internal sealed class OpenPieces
{
    private readonly PriorityQueue<(Piece Piece, int Parts), (int Anchor, long Age)> queue = new();
    private long added;

    public bool IsEmpty => queue.Count == 0;

    public int LowestAnchor => queue.TryPeek(out _, out var key) ? key.Anchor : int.MaxValue;

    public void Add(Piece piece) => queue.Enqueue((piece, piece.Parts), (piece.Anchor, -added++));

    /// <summary>Up to so many parts, with the most urgent last.</summary>
    public List<(Piece Piece, int Part)> Take(int count)
    {
        List<(Piece, int)> taken = [];
        while (taken.Count < count && queue.TryDequeue(out var next, out var key))
        {
            while (taken.Count < count && next.Parts > 0)
            {
                taken.Add((next.Piece, --next.Parts));
            }

            if (next.Parts > 0)
            {
                queue.Enqueue(next, key);
            }
        }

        taken.Reverse();
        return taken;
    }
}
