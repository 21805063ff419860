using System.Collections.Concurrent;
using System.Diagnostics;
using QCStream.Runtime;

namespace QCStream.Runs;

/// <summary>The observer of a library call: it keeps the notices, and passes progress on.</summary>
internal sealed class Relay(IProgress<SearchProgress>? progress = null) : RunObserver
{
    private readonly long start = Stopwatch.GetTimestamp();

    public ConcurrentQueue<string> Notices { get; } = [];

    public override void Notice(string message) => Notices.Enqueue(message);

    public override void Improved(int size, int upperBound) =>
        progress?.Report(new SearchProgress(size, upperBound, Stopwatch.GetElapsedTime(start)));
}
