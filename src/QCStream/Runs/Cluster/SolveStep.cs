using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runs.Options;
using QCStream.Runtime;
using QCStream.Search.Peeling;
using QCStream.Search.Queries;
using QCStream.Search.Queries.Lists;
using QCStream.Search.Queries.Papers;
using QCStream.Storage;

namespace QCStream.Runs.Cluster;

/// <summary>Solves one shard from its own file: the graph is never opened. A signal leaves no result.</summary>
internal static class SolveStep
{
    /// <summary>
    /// A plan of version 1 has many small matrices, and each is searched about as long as it was then.
    /// </summary>
    private const long MatrixSteps = 200_000;

    /// <summary>Returns the finds, or null if the shard had been solved before.</summary>
    public static IReadOnlyList<Candidate>? Run(
        PlanFolder folder, int shard, RunSettings machine, CancellationToken signal)
    {
        using var activity = Telemetry.Source.StartActivity("shard")?.SetTag("qcstream.shard", shard);
        Plan plan = folder.ReadPlan();
        if (shard < 0 || shard >= plan.Shards.Count)
        {
            throw new InputException(
                $"{folder.Output}: there is no shard {shard}; --shard must be from 0 to {plan.Shards.Count - 1}.");
        }

        RunSettings settings = plan.SettingsOn(machine);
        settings.Validate();
        if (folder.ReadFound(plan, shard) == ShardState.Solved)
        {
            return null;
        }

        if (!Posix.MayWrite(folder.Root))
        {
            throw new InputException($"{folder.Root}: the folder is not writable; change its permissions.");
        }

        using Workspace workspace = settings.Limits.CreateWorkspace();
        SearchOptions options = settings.Search with
        {
            Solver = settings.Search.Solver == IterQc.Name ? "auto" : settings.Search.Solver,
            Seed = unchecked(settings.Search.Seed + shard),
            MaxSteps = settings.Search.MaxSteps is { } steps ? Math.Max(1, steps / plan.Shards.Count) : null,
            Partitions = null,
        };

        // The merge of a long list takes the shards' seeds as tried, so no limit may cut them short.
        options = options.Top > ListTuning.MostDeepened ? options with { TimeLimit = null, MaxSteps = null } : options;
        using BinaryReader work = folder.OpenWork(plan, shard);
        List<Candidate> found = plan.HasRegions
            ? RegionShard.Solve(work, workspace, graph => Search(graph, options, workspace, signal))
            : [.. ReadMatrices(work).SelectMany(
                matrix => Search(matrix.ToCsr(), options with { MaxSteps = MatrixSteps }, workspace, signal),
                (matrix, find) => find with { Members = [.. find.Members.Select(v => matrix.Vertices[v]).Order()] })];
        signal.ThrowIfCancellationRequested();

        // A slow task of an earlier plan must not replace the result of today's.
        if (folder.ReadPlan().Id != plan.Id)
        {
            throw new InputException($"{folder.Output}: the plan was replaced meanwhile; solve shard {shard} again.");
        }

        folder.WriteFound(plan, shard, found);
        return found;
    }

    private static List<Candidate> Search(
        Csr graph, SearchOptions options, Workspace workspace, CancellationToken signal)
    {
        using Cores cores = CorePeel.Run(graph, workspace, signal);
        using SearchOutcome outcome =
            Questions.Answer(new SearchRequest(graph, cores, options, workspace) { Proves = false, Signal = signal });
        return [.. outcome.Communities];
    }

    /// <summary>The subgraphs of a shard of version 1. What it says about how to search them is passed over.</summary>
    private static IEnumerable<Subgraph> ReadMatrices(BinaryReader reader)
    {
        for (int items = reader.ReadInt32(); items > 0; items--)
        {
            yield return new Subgraph(reader.ReadArray<int>(), reader.ReadArray<ulong>());

            // Claims; then sites, one more than are counted, of members and four numbers; then a seed and a variant.
            reader.ReadArray<int>();
            for (int sites = reader.ReadInt32(); sites >= 0; sites--)
            {
                reader.ReadArray<int>();
                reader.ReadBytes(4 * sizeof(int));
            }

            reader.ReadBytes(sizeof(ulong) + sizeof(int));
        }
    }
}
