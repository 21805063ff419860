using System.Runtime.InteropServices;

namespace QCStream.Cli.Show;

/// <summary>
/// Standard output for long lists: buffered, and able to tell that its reader has gone. The runtime drops what is
/// written to a closed pipe without a word, so a list would otherwise run on to its end.
/// </summary>
internal sealed class PipedOutput : IDisposable
{
    /// <summary>Keeps the system call out of the profile.</summary>
    private const int LooksPerPoll = 256;

    private const short Error = 0x8, HangUp = 0x10;

    private int looks;

    public TextWriter Writer { get; } =
        new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16) { NewLine = "\n" };

    public bool IsTerminal { get; } = !Console.IsOutputRedirected;

    /// <summary>The system is polled only once in a few hundred calls, so the answer may lag.</summary>
    public bool IsClosed => field = field || (++looks % LooksPerPoll == 0 && HasNoReader());

    public void Dispose() => Writer.Dispose();

    private static bool HasNoReader()
    {
        var request = new PollRequest(File: 1, Events: 0, Returned: 0);
        return !OperatingSystem.IsWindows() && Poll(ref request, 1, 0) > 0
            && (request.Returned & (Error | HangUp)) != 0;
    }

    [DllImport("libc", EntryPoint = "poll")]
    private static extern int Poll(ref PollRequest request, nuint count, int milliseconds);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct PollRequest(int File, short Events, short Returned);
}
