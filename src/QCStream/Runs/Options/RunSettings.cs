using QCStream.Ingest;
using QCStream.Runtime;

namespace QCStream.Runs.Options;

/// <summary>All that the user says about one run.</summary>
internal sealed record RunSettings
{
    private static readonly string[] Containers = [".gz", ".bz2", ".zst", ".zip", ".tar", ".tgz"];

    public IReadOnlyList<string> Inputs { get; init; } = [];

    /// <summary>As given; see <see cref="OutputFolder"/>.</summary>
    public string? Output { get; init; }

    public ReadOptions Read { get; init; } = new();

    public SearchOptions Search { get; init; } = new();

    public int? Threads { get; init; }

    public long? Memory { get; init; }

    public string? WorkDir { get; init; }

    public bool Resume { get; init; }

    public bool NoVertices { get; init; }

    public bool NoReport { get; init; }

    public string OutputFolder => Output ?? Path.Combine("results", NameOf(Inputs[0]));

    private ResourceLimits Limits => new() { Threads = Threads, Memory = Memory, WorkDirectory = WorkDir };

    /// <summary>The name of an input without its extensions: <c>friends</c> for <c>data/friends.txt.gz</c>.</summary>
    public static string NameOf(string input)
    {
        string name = input == "-"
            ? "stdin"
            : Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(input)));
        if (!Directory.Exists(input))
        {
            while (Containers.Contains(Path.GetExtension(name), StringComparer.OrdinalIgnoreCase))
            {
                name = Path.GetFileNameWithoutExtension(name);
            }

            // KONECT calls its files out.NAME.
            name = name.StartsWith("out.", StringComparison.Ordinal)
                ? name[4..]
                : Path.GetFileNameWithoutExtension(name);
        }

        return name.Trim('.').Length == 0 ? "graph" : name;
    }

    /// <summary>Refuses what is wrong with the options themselves; it touches no file.</summary>
    public void Validate()
    {
        if (Inputs.Count == 0 || Inputs.Contains(""))
        {
            throw new InputException("name the input: a file, a folder of part files, or - for standard input.");
        }

        ReadOptionText.Validate(Read);
        OptionChecks.Validate(Search);
        OptionChecks.Validate(Limits);
    }

    /// <param name="spillTo">The folder for scratch files if the user named none.</param>
    public Workspace CreateWorkspace(string? spillTo = null) => Limits.CreateWorkspace(spillTo);
}
