using System.Collections.Concurrent;
using System.Diagnostics;
using QCStream.Runtime;

namespace QCStream.Runs;

/// <summary>The observer of a library call: it keeps the notices, and passes progress on.</summary>
internal sealed class Relay(IProgress<SearchProgress>? progress = null) : RunObserver
{
    // The first pass is reported by the percent.
    private const int Reports = 100;

    private readonly long start = Stopwatch.GetTimestamp();
    private readonly Lock gate = new();
    private (int Size, int UpperBound) best = (0, int.MaxValue);
    private double searched;
    private int? provingSize;

    public ConcurrentQueue<string> Notices { get; } = [];

    public override void Notice(string message) => Notices.Enqueue(message);

    public override void Improved(int size, int upperBound)
    {
        lock (gate)
        {
            best = (size, upperBound);
        }

        Report();
    }

    public override void Searched(double share)
    {
        lock (gate)
        {
            if (Math.Floor(share * Reports) == Math.Floor(searched * Reports))
            {
                return;
            }

            searched = share;
        }

        Report();
    }

    public override void Proving(int size, int provedRanks, int ranks)
    {
        lock (gate)
        {
            if (provingSize == size)
            {
                return;
            }

            provingSize = size;
        }

        Report();
    }

    // The listener is called outside the lock, since it may block or call back.
    private void Report()
    {
        SearchProgress now;
        lock (gate)
        {
            now = new SearchProgress(
                best.Size, best.UpperBound, searched, provingSize, Stopwatch.GetElapsedTime(start));
        }

        progress?.Report(now);
    }
}
