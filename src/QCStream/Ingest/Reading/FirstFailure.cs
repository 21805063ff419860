using System.Runtime.ExceptionServices;

namespace QCStream.Ingest.Reading;

/// <summary>Of the failures in numbered pieces of an input, keeps the one that comes first in the input.</summary>
internal sealed class FirstFailure
{
    private readonly Lock gate = new();
    private volatile Exception? first;
    private int firstPiece;

    public bool Happened => first is not null;

    /// <summary>A cancellation comes last, since it may only be the echo of another failure.</summary>
    public void Note(int piece, Exception error)
    {
        piece = error is OperationCanceledException ? int.MaxValue : piece;
        lock (gate)
        {
            if (first is null || piece < firstPiece)
            {
                (first, firstPiece) = (error, piece);
            }
        }
    }

    public void Throw()
    {
        if (first is not null)
        {
            ExceptionDispatchInfo.Throw(first);
        }
    }
}
