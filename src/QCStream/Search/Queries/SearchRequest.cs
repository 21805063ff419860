using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Peeling;

namespace QCStream.Search.Queries;

/// <summary>All that a search needs. The options have been validated.</summary>
internal sealed record SearchRequest(Csr Graph, Cores Cores, SearchOptions Options, Workspace Workspace)
{
    /// <summary>
    /// The <see cref="System.Diagnostics.Stopwatch"/> timestamp at which the graph was ready, before the peel.
    /// </summary>
    public long ReadyAt { get; init; } = System.Diagnostics.Stopwatch.GetTimestamp();

    public StageClock Clock { get; init; } = new();

    public RunObserver Observer { get; init; } = RunObserver.Silent;

    /// <summary>Sets to start from, such as last night's communities. They need not qualify any more.</summary>
    public IReadOnlyList<Candidate> Hints { get; init; } = [];

    /// <summary>The list to continue.</summary>
    public PreviousList? Previous { get; init; }

    /// <summary>The merged finds of a cluster's shards, which stand in for the first round.</summary>
    public IReadOnlyList<Candidate>? FirstRound { get; init; }

    /// <summary>Whether shards have tried all seeds, so that a long list need only be ranked and proved.</summary>
    public bool IsSeeded { get; init; }

    /// <summary>Off for a cluster's shard, whose bounds would say nothing about the whole graph.</summary>
    public bool Proves { get; init; } = true;

    /// <summary>A state from <see cref="Checkpoint"/>, of the same graph and options, to continue from.</summary>
    public byte[]? Resume { get; init; }

    /// <summary>Called between rounds and on a signal, with a function that writes the state if it is wanted.</summary>
    public Action<Action<Stream>>? Checkpoint { get; init; }

    public Stash Stash { get; init; } = Stash.None;

    /// <summary>Off only to measure what reduction gains: a short list then gets all anchors too.</summary>
    public bool Reduces { get; init; } = true;

    /// <summary>On only to measure what GP_str gains: the regions are then cut by a hash.</summary>
    public bool CutsArbitrarily { get; init; }

    /// <summary>Ends the search with the best so far and <see cref="StopReason.Signal"/>; it does not throw.</summary>
    public CancellationToken Signal { get; init; }
}
