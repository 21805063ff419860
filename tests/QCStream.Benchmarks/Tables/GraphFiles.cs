using QCStream.Generation;
using QCStream.Runtime;
using QCStream.Storage;

namespace QCStream.Benchmarks.Tables;

/// <summary>Generates graphs on first use, in a folder that is kept if the user named it.</summary>
internal sealed class GraphFiles(string? kept) : IDisposable
{
    private readonly DirectoryInfo folder =
        kept is null ? Directory.CreateTempSubdirectory("qcstream-bench-") : Directory.CreateDirectory(kept);

    public static string TruthOf(string graph) => Path.ChangeExtension(graph, ".truth");

    public static string NameOf(string graph) => Path.GetFileNameWithoutExtension(graph);

    public string PathOf(string name) => Path.Combine(folder.FullName, name);

    public string PowerLaw(int vertices) =>
        Generate($"power-law-{vertices:0.######e0}", "power-law", ("vertices", vertices));

    public string Geometric(int vertices) =>
        Generate($"geometric-{vertices:0.######e0}", "geometric", ("vertices", vertices));

    public string Kronecker(int scale) => Generate($"kronecker-{scale}", "kronecker", ("scale", scale));

    public string Girg(int vertices) => Generate($"girg-{vertices:0.######e0}", "girg", ("vertices", vertices));

    /// <summary>Each pair is an edge with this probability, as in DIMACS's graphs C125.9 to C4000.5.</summary>
    public string Uniform(int vertices, decimal probability) => Generate(
        $"uniform-{vertices}-{probability}", "overlapping",
        ("vertices", vertices), ("groups", 1), ("p-in", probability));

    public string Create(string name, Action<Stream> write)
    {
        if (!File.Exists(PathOf(name)))
        {
            DurableFile.Write(PathOf(name), write);
        }

        return PathOf(name);
    }

    public void Dispose()
    {
        if (kept is null)
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>What <c>qcstream generate</c> writes with these options.</summary>
    private string Generate(string name, string kindName, params (string Name, decimal Value)[] options)
    {
        GraphKind kind = GraphKind.All.Single(kind => kind.Name == kindName);
        var texts = options.ToDictionary(option => option.Name, option => GraphParameter.Format(option.Value));
        return Create($"{name}.txt", file =>
        {
            GeneratedGraph graph = kind.Create(kind.Resolve(texts.GetValueOrDefault), 1, null);
            using var pool = new WorkerPool(Environment.ProcessorCount);
            GraphWriter.WriteEdges(graph, file, pool);
            Create($"{name}.truth", truth => GraphWriter.WriteTruth(graph, truth));
        });
    }
}
