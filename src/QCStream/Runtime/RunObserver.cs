namespace QCStream.Runtime;

/// <summary>Hears what a run is doing. Calls come from any thread. This base class ignores them.</summary>
internal class RunObserver
{
    public static RunObserver Silent { get; } = new();

    /// <summary>One line for the user, such as a guess about the input.</summary>
    public virtual void Notice(string message)
    {
    }

    /// <summary>A file of the input was read.</summary>
    public virtual void Read(FileReading reading)
    {
    }

    /// <summary>How far a stage is, in its own unit (bytes, vertices, steps). A total of 0 is unknown.</summary>
    public virtual void Progress(Stage stage, long done, long total)
    {
    }

    /// <summary>The share of the first pass that is done, roughly by time.</summary>
    public virtual void Searched(double share)
    {
    }

    /// <summary>The ranks of this size are being proved, and this many of all ranks are proved.</summary>
    public virtual void Proving(int size, int provedRanks, int ranks)
    {
    }

    /// <summary>The best size rose, or the upper bound fell.</summary>
    public virtual void Improved(int size, int upperBound)
    {
    }
}
