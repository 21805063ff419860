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

    public string PathOf(string name) => Path.Combine(folder.FullName, name);

    public string PowerLaw(int vertices)
    {
        var graph = new PowerLawGraph(vertices, 10L * vertices, groups: 100, size: 120, minSize: 21, 0.08m, seed: 1);
        Create($"power-law-{vertices}.truth", file => GraphWriter.WriteTruth(graph, file));
        return Write($"power-law-{vertices}.txt", graph);
    }

    /// <summary>Graphs that punish careless algorithms, with about as many edges as <paramref name="scale"/>.</summary>
    public IEnumerable<(string Name, string Path)> Shapes(int scale)
    {
        int side = (int)Math.Sqrt(scale), clique = (int)Math.Round(3000 * Math.Sqrt(scale / 1e7)), small = scale / 10;
        (string Name, Shape Graph)[] shapes =
        [
            ($"Star with {scale:N0} leaves", new(scale, u => (scale, scale + 1))),
            ($"Complete bipartite, {side:N0} a side", new(side, _ => (side, 2 * side))),
            ($"Clique of {clique:N0}", new(clique, u => (0, u))),
            ($"{small:N0} cliques of 5", new(5 * small, u => (u / 5 * 5, u))),
            ($"Path of {scale:N0} edges", new(scale, u => (u + 1, u + 2))),
        ];
        return shapes.Select((shape, index) => (shape.Name, Write($"shape{index}-{scale}.txt", shape.Graph)));
    }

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

    private string Write(string name, GeneratedGraph graph) => Create(name, file =>
    {
        using var pool = new WorkerPool(Environment.ProcessorCount);
        GraphWriter.WriteEdges(graph, file, pool);
    });

    /// <summary>Each of the first <paramref name="rows"/> vertices is joined to one range of vertices.</summary>
    private sealed class Shape(int rows, Func<int, (int From, int To)> neighbours) : GeneratedGraph
    {
        private const int RowsPerBlock = 256;

        public override int Blocks => (rows + RowsPerBlock - 1) / RowsPerBlock;

        public override IEnumerable<IEnumerable<int>> Truth => [];

        public override void Emit(int block, EdgeText edges)
        {
            for (int u = block * RowsPerBlock; u < Math.Min(rows, (block + 1) * RowsPerBlock); u++)
            {
                for (var (v, end) = neighbours(u); v < end; v++)
                {
                    edges.Add(u, v);
                }
            }
        }
    }
}
