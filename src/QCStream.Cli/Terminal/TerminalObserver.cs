using QCStream.Runtime;

namespace QCStream.Cli.Terminal;

/// <summary>
/// Prints notices on standard error, and progress there too: as bars on a terminal, and otherwise, in a long run, as
/// a plain line now and then.
/// </summary>
internal sealed class TerminalObserver(bool interactive, TimeProvider time, Action<string> printLine)
    : RunObserver, IDisposable
{
    // Rare enough for a log, and often enough to tell a long run from one that hangs.
    private static readonly TimeSpan BetweenLines = TimeSpan.FromSeconds(30);

    private readonly Lock gate = new();
    private RunProgress progress = new(time);
    private ProgressBars? bars;
    private long lastLine = time.GetTimestamp();

    public TerminalObserver()
        : this(!Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb", TimeProvider.System,
            StandardStreams.WriteProgress)
    {
    }

    public override void Notice(string message)
    {
        lock (gate)
        {
            if (bars?.TryPrint(StandardStreams.NoticeLine(message)) != true)
            {
                StandardStreams.WriteNotice(message);
            }
        }
    }

    public override void Progress(Stage stage, long done, long total)
    {
        progress.Update(stage, done, total);
        Show();
    }

    public override void Searched(double share)
    {
        progress.Searched(share);
        Show();
    }

    public override void Improved(int size, int upperBound) => progress.Improve(size, upperBound);

    public override void Proving(int size, int provedRanks, int ranks) => progress.Prove(size, provedRanks, ranks);

    public void ClearBars()
    {
        lock (gate)
        {
            if (bars is not null)
            {
                bars.Dispose();
                (bars, progress) = (null, new RunProgress(time));
            }
        }
    }

    public void Dispose() => ClearBars();

    private void Show()
    {
        if (interactive ? bars is not null : time.GetElapsedTime(lastLine) < BetweenLines)
        {
            return;
        }

        lock (gate)
        {
            if (interactive)
            {
                bars ??= new ProgressBars(progress);
            }
            else if (time.GetElapsedTime(lastLine) >= BetweenLines)
            {
                lastLine = time.GetTimestamp();
                printLine($"{progress.Active.Name} {progress.Describe(progress.Active).TrimStart()}");
            }
        }
    }
}
