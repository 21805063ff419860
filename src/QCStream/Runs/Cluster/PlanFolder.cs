using System.Text.Json;
using QCStream.Models;
using QCStream.Runs.Checkpoints;
using QCStream.Runs.Options;
using QCStream.Runtime;
using QCStream.Storage;

namespace QCStream.Runs.Cluster;

internal enum ShardState
{
    Solved,
    Missing,
    Damaged,

    /// <summary>Whole, but the result of another plan or shard.</summary>
    Foreign,
}

/// <summary>
/// The files that plan, solve and merge share, in a subfolder of <c>--out</c>. Each is written atomically.
/// </summary>
internal sealed class PlanFolder(string output)
{
    private static readonly SealedFile Work = new("QCSWORK\n", 1), Found = new("QCSFIND\n", 1);
    private static readonly SealedFile Regions = new("QCSLATE\n", 1);

    public string Output => output;

    public string Root { get; } = Path.Combine(output, "qcstream-plan");

    public string Manifest => Path.Combine(Root, "plan.json");

    public string Graph => Path.Combine(Root, "graph.qcg");

    public string Logs => Path.Combine(Root, "logs");

    public string WorkOf(int shard) => Path.Combine(Root, $"shard-{shard}.work");

    public string FoundOf(int shard) => Path.Combine(Root, $"shard-{shard}.found");

    /// <summary>The peel and the regions, which spare the merge that work. It computes what is not here.</summary>
    public FileStash PassesOf(string fingerprint, RunSettings settings, RunObserver observer) =>
        new(Root, $"{fingerprint} {string.Join(' ', RunOptions.Deciding(settings))}", resumes: true, observer,
            () => { });

    public Plan ReadPlan()
    {
        if (!File.Exists(Manifest))
        {
            throw new InputException($"{output}: there is no finished plan; name the --out of qcstream plan.");
        }

        Plan? plan = VersionedJson.TryRead(Manifest, Plan.CurrentFormat, PlanJson.Default.Plan);
        return plan is { Shards.Count: > 0 } && !plan.Shards.Contains(null) && plan.Id == plan.ComputeId()
            ? plan
            : throw Unusable(Manifest, "damaged or edited");
    }

    public void WritePlan(Plan plan) =>
        DurableFile.Write(Manifest, file => JsonSerializer.Serialize(file, plan, PlanJson.Default.Plan));

    /// <summary>Returns the checksum.</summary>
    public string WriteRegions(int shard, Action<BinaryWriter> write) => Regions.Write(WorkOf(shard), write);

    /// <summary>Checks the shard's file, and returns a reader at its body.</summary>
    public BinaryReader OpenWork(Plan plan, int shard)
    {
        BinaryReader? reader = (plan.HasRegions ? Regions : Work).TryOpen(WorkOf(shard), out string checksum);
        if (reader is null || checksum != plan.Shards[shard].Checksum)
        {
            reader?.Dispose();
            throw Unusable(WorkOf(shard), reader is null ? "missing or damaged" : "not part of this plan");
        }

        return reader;
    }

    public bool HasWork(Plan plan, int shard)
    {
        using BinaryReader? reader = (plan.HasRegions ? Regions : Work).TryOpen(WorkOf(shard), out string checksum);
        return reader is not null && checksum == plan.Shards[shard].Checksum;
    }

    public void WriteFound(Plan plan, int shard, List<Candidate> found) => Found.Write(FoundOf(shard), writer =>
    {
        writer.Write(plan.Id);
        writer.Write(shard);
        writer.Write(found.Count);
        foreach (Candidate candidate in found)
        {
            writer.WriteArray<int>(candidate.Members);
            writer.Write(candidate.Solver);
        }
    });

    /// <param name="into">Receives the shard's finds if it is solved.</param>
    public ShardState ReadFound(Plan plan, int shard, CommunityList? into = null)
    {
        using BinaryReader? reader = Found.TryOpen(FoundOf(shard), out _);
        if (reader is null)
        {
            return File.Exists(FoundOf(shard)) ? ShardState.Damaged : ShardState.Missing;
        }

        if (reader.ReadString() != plan.Id || reader.ReadInt32() != shard)
        {
            return ShardState.Foreign;
        }

        for (int left = reader.ReadInt32(); into is not null && left > 0; left--)
        {
            into.Add(reader.ReadArray<int>(), reader.ReadString());
        }

        return ShardState.Solved;
    }

    /// <summary>Removes the shards of other plans, and what killed writers left.</summary>
    public void Sweep(Plan plan)
    {
        var current = new HashSet<string>();
        for (int shard = 0; shard < plan.Shards.Count; shard++)
        {
            current.Add(WorkOf(shard));
            if (ReadFound(plan, shard) == ShardState.Solved)
            {
                current.Add(FoundOf(shard));
            }
        }

        foreach (string pattern in (string[])["shard-*.work", "shard-*.found"])
        {
            Array.ForEach([.. Directory.GetFiles(Root, pattern).Except(current)], File.Delete);
        }

        DurableFile.RemoveAbandoned(Root);
    }

    public static InputException Unusable(string path, string why) => new($"{path}: {why}; run qcstream plan again.");
}
