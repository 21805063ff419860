using QCStream.Runs.Cluster;
using QCStream.Runs.Options;

namespace QCStream.Cli.Cluster;

/// <summary>One call of sbatch.</summary>
/// <param name="Name">Its step, numbered where the step takes several arrays.</param>
internal sealed record SlurmJob(string Name, IReadOnlyList<string> Options, string Script)
{
    /// <summary>The value of <c>--dependency</c>, given the ids of the jobs before it.</summary>
    public Func<IReadOnlyList<string>, string>? Dependency { get; init; }
}

/// <summary>
/// Plan, solve and merge as Slurm jobs. Users' text reaches sbatch as arguments, and the scripts quoted.
/// </summary>
internal sealed class SlurmChain
{
    // Slurm's default MaxArraySize admits no index above 1,000.
    private const int ArrayLength = 1000;
    private static readonly string[] Steps = ["plan", "solve", "merge"];

    private readonly List<(string? Step, string Option)> userOptions;
    private readonly RunSettings settings;
    private readonly IReadOnlyList<string> program;

    /// <param name="settings">With absolute paths.</param>
    /// <param name="sbatch">The user's options, each perhaps after a step's name and a colon.</param>
    /// <param name="program">The words that start qcstream on a node.</param>
    public SlurmChain(RunSettings settings, int shards, IEnumerable<string> sbatch, IReadOnlyList<string> program)
    {
        (this.settings, this.program, userOptions) = (settings, program, [.. sbatch.Select(Parse)]);
        Folder = new ShardedRun(settings.OutputFolder);
        string resume = settings.Resume ? " --resume" : " ${SLURM_RESTART_COUNT:+--resume}";
        Jobs =
        [
            Job("plan", "plan", $"{Shell.Line(settings.Inputs)} --shards={shards}{Flags(OptionGroups.All)}"),
            .. Enumerable.Range(0, shards).Chunk(ArrayLength)
                .Select((tasks, index) => SolveArray(index, tasks[0], tasks.Length)),
            Job("merge", "merge", Shell.Quote(Folder.Output) + Flags(OptionGroups.Machine) + resume) with
            {
                // The merge starts after failed tasks too, so that its log names their shards.
                Dependency = ids => $"afterok:{ids[0]},afterany:{string.Join(':', ids.Skip(1))}",
            },
        ];
    }

    public ShardedRun Folder { get; }

    public IReadOnlyList<SlurmJob> Jobs { get; }

    public bool WaitsForUsersJobs => userOptions.Exists(given => IsDependency(given.Option));

    /// <summary>A shell script that submits the chain.</summary>
    public string ToScript()
    {
        string script = $"#!/bin/sh\nset -e\n{Shell.Line("mkdir", "-p", Folder.Logs)}\n";
        List<string> ids = [];
        foreach (SlurmJob job in Jobs)
        {
            string end = "END";
            while (job.Script.Contains(end, StringComparison.Ordinal))
            {
                end += "_";
            }

            string after = job.Dependency is null ? "" : $" \"--dependency={job.Dependency(ids)}\"";
            string call = Shell.Line(["sbatch", .. job.Options]) + after;

            // Some shells misread quotes in a here-document that stands directly in $( ).
            script += $"\nsubmit() {{\n{call} <<'{end}'\n{job.Script}{end}\n}}\n"
                + $"{job.Name}=$(submit)\necho \"{job.Name} ${job.Name}\"\n";

            // An id may be followed by a semicolon and its cluster.
            ids.Add($"${{{job.Name}%%;*}}");
        }

        return script;
    }

    private static bool IsDependency(string option) =>
        option is ['-', 'd', ..] || option.StartsWith("--dependency", StringComparison.Ordinal);

    private static (string? Step, string Option) Parse(string text)
    {
        string? step = Array.Find(Steps, step => text.StartsWith(step + ":", StringComparison.Ordinal));
        string option = step is null ? text : text[(step.Length + 1)..], name = option.Split('=')[0];
        if (option is not ['-', _, ..] or "--" || name.Contains(' '))
        {
            throw new InputException(
                $"--sbatch '{text}' is not one option; write --sbatch=--qos=long or --sbatch=solve:--mem=2G.");
        }

        if (IsDependency(option))
        {
            // The other steps wait for the plan, and Slurm takes only one list of dependencies.
            return step is null or "plan"
                ? ("plan", option)
                : throw new InputException($"--sbatch '{text}': only the plan can wait for your jobs.");
        }

        return name is "--array" or "--wrap" or "--wait" or "--test-only" or ['-', 'a' or 'W', ..]
            ? throw new InputException(
                $"--sbatch '{text}' would break the chain of jobs; use submit's --shards, --wait or --dry-run.")
            : (step, option);
    }

    private string Flags(OptionGroups groups) => string.Concat(
        from option in RunOptions.Describe(settings, groups)
        let isSwitch = RunOptions.Find(option.Name)!.Placeholder is null
        select " " + Shell.Quote(isSwitch ? $"--{option.Name}" : $"--{option.Name}={option.Value}"));

    private SlurmJob Job(string step, string name, string arguments) =>
        new(name, OptionsOf(step, name), $$"""
            #!/bin/sh
            # Use the cores that Slurm granted, even where it does not confine jobs to them.
            export DOTNET_PROCESSOR_COUNT="${SLURM_CPUS_ON_NODE:-1}"
            exec {{Shell.Line([.. program, step])}} {{arguments}}

            """);

    private SlurmJob SolveArray(int index, int first, int length)
    {
        string shard = first == 0 ? "" : $" --shard=$(({first} + SLURM_ARRAY_TASK_ID))";
        string arguments = Shell.Quote(Folder.Output) + shard + Flags(OptionGroups.Machine);
        SlurmJob job = Job("solve", index == 0 ? "solve" : $"solve{index + 1}", arguments);
        return job with
        {
            Options = [.. job.Options, $"--array=0-{length - 1}"],
            Dependency = ids => $"afterok:{ids[0]}",
        };
    }

    /// <summary>
    /// Of two equal options sbatch takes the later: our defaults, the user's, the step's, the chain's.
    /// </summary>
    private string[] OptionsOf(string step, string name) =>
    [
        $"--job-name=qcstream-{step}", "--nodes=1", "--ntasks=1", "--requeue", "--open-mode=append",
        $"--output={LogPattern(name, perTask: step == "solve")}",
        .. settings.Limits.Threads is { } threads ? [$"--cpus-per-task={threads}"] : (string[])[],
        .. MemoryOption(step),
        .. UserOptionsOf(step),
        "--kill-on-invalid-dep=yes", "--parsable",
    ];

    private IEnumerable<string> UserOptionsOf(string step) => userOptions
        .Where(given => given.Step is null || given.Step == step)
        .OrderBy(given => given.Step is not null).Select(given => given.Option);

    /// <summary>Asks for the cap, unless the user asks for memory: sbatch refuses two ways of asking.</summary>
    private string[] MemoryOption(string step) =>
        settings.Limits.Memory is { } bytes && !UserOptionsOf(step).Any(option =>
            option.Split('=')[0] == "--mem" || option.StartsWith("--mem-per", StringComparison.Ordinal))
            ? [$"--mem={((bytes - 1) >> 20) + 1}M"]
            : [];

    /// <summary>Slurm expands % in a file name, unless the name has a backslash: then it expands nothing.</summary>
    private string LogPattern(string name, bool perTask) => Folder.Logs.Contains('\\')
        ? Path.Combine(Folder.Logs.Replace(@"\", @"\\", StringComparison.Ordinal), $"{name}.log")
        : Path.Combine(
            Folder.Logs.Replace("%", "%%", StringComparison.Ordinal), perTask ? $"{name}-%a.log" : $"{name}.log");
}
