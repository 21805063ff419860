namespace QCStream;

/// <summary>How much of the machine a graph and its searches may use. Results do not depend on it.</summary>
public sealed record ResourceLimits
{
    /// <summary>The number of threads. The default is all cores, or as many as fit into <see cref="Memory"/>.</summary>
    public int? Threads { get; init; }

    /// <summary>The cap on private memory, in bytes. The default follows from the machine or the container.</summary>
    public long? Memory { get; init; }

    /// <summary>Where scratch files go. The default is the system's temporary folder.</summary>
    public string? WorkDirectory { get; init; }
}
