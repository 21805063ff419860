using QCStream.Models;
using QCStream.Runs.Options;
using QCStream.Runs.Results;
using QCStream.Runtime;

namespace QCStream.Runs.Cluster;

/// <summary>An ordinary run on the plan's graph, with the shards' finds as its first round.</summary>
internal static class MergeStep
{
    private static readonly (ShardState State, string Why)[] Faults =
        [(ShardState.Missing, "missing"), (ShardState.Damaged, "damaged"), (ShardState.Foreign, "from another plan")];

    public static StoredResult Run(
        PlanFolder folder, RunSettings machine, RunObserver observer, CancellationToken signal)
    {
        if (!Directory.Exists(folder.Root) && Directory.Exists(OutputFolder.WorkFolderOf(folder.Output)))
        {
            // A merge that was killed as it swapped the result in left the plan in its work folder.
            OutputFolder.Open(folder.Output).Dispose();
        }

        Plan plan = folder.ReadPlan();
        using Workspace workspace = machine.Limits.CreateWorkspace(spillTo: folder.Root);
        using var found = new CommunityList(workspace);
        ShardState[] states =
            [.. Enumerable.Range(0, plan.Shards.Count).Select(shard => folder.ReadFound(plan, shard, found))];
        if (states.Any(state => state != ShardState.Solved))
        {
            throw new InputException(Unsolved(folder.Output, states));
        }

        if (!File.Exists(folder.Graph))
        {
            throw PlanFolder.Unusable(folder.Graph, "missing");
        }

        RunSettings planned = plan.SettingsOn(machine with { Output = folder.Output });
        return new RunJob(planned with { Inputs = [folder.Graph], Read = new ReadOptions() })
        {
            Recorded = planned,
            Observer = observer,
            FirstRound = found,
            IsSeeded = plan.HasRegions,
            Prepared = folder.PassesOf(plan.Fingerprint, planned, observer),
            GraphReady = graph =>
            {
                if (graph.Fingerprint != plan.Fingerprint)
                {
                    throw PlanFolder.Unusable(folder.Graph, "not the graph of this plan");
                }
            },
        }.Run(signal);
    }

    private static string Unsolved(string output, ShardState[] states)
    {
        var faults = Faults
            .Select(fault => (fault.Why, Shards: Ranges(states, state => state == fault.State)))
            .Where(fault => fault.Shards.Count > 0)
            .Select(fault => fault.Shards is [var (first, last)] && first == last
                ? $"the result of shard {first} is {fault.Why}"
                : $"the results of shards {Spell(fault.Shards, ", ", (from, to) => $"{from}-{to}")} are {fault.Why}");
        var redo = Ranges(states, state => state != ShardState.Solved);
        string solve = Shell.Line("qcstream", "solve", output, "--shard");
        return $"{output}: {string.Join("; ", faults)}. Merge again after: " + (redo is [var (only, end)] && only == end
            ? $"{solve} {only}"
            : $"for i in {Spell(redo, " ", (from, to) => $"$(seq {from} {to})")}; do {solve} $i; done");
    }

    /// <summary>Long stretches are shortened, so that a thousand missing shards still make one short line.</summary>
    private static string Spell(List<(int First, int Last)> ranges, string separator, Func<int, int, string> stretch) =>
        string.Join(separator, ranges.Select(range => range.Last - range.First < 8
            ? string.Join(separator, Enumerable.Range(range.First, range.Last - range.First + 1))
            : stretch(range.First, range.Last)));

    private static List<(int First, int Last)> Ranges(ShardState[] states, Func<ShardState, bool> wanted)
    {
        List<(int First, int Last)> ranges = [];
        foreach (int shard in Enumerable.Range(0, states.Length).Where(shard => wanted(states[shard])))
        {
            if (ranges.Count > 0 && ranges[^1].Last == shard - 1)
            {
                ranges[^1] = (ranges[^1].First, shard);
            }
            else
            {
                ranges.Add((shard, shard));
            }
        }

        return ranges;
    }
}
