using BenchmarkDotNet.Attributes;
using QCStream.Ingest.Building;
using QCStream.Ingest.Reading;
using QCStream.Ingest.Text;
using QCStream.Runtime;

namespace QCStream.Benchmarks.Ingest;

/// <summary>
/// The cost of a line on one thread, from text in cache to the edge log, with a million distinct ids.
/// </summary>
public class ParserBenchmarks
{
    private const int Lines = 1 << 21, LinesPerChunk = 1 << 12;

    private byte[][] chunks = [];

    public static IEnumerable<string> Styles => EdgeStyles.All.Keys.Except(["both-ends"]);

    [ParamsSource(nameof(Styles))]
    public string Style { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        var rng = new Rng(1);
        byte[] text = new byte[LinesPerChunk * EdgeStyles.MaxLine];
        chunks = new byte[Lines / LinesPerChunk][];
        for (int index = 0; index < chunks.Length; index++)
        {
            int length = 0;
            for (int line = 0; line < LinesPerChunk; line++)
            {
                length += EdgeStyles.All[Style](text.AsSpan(length), rng.Next(1_000_000), rng.Next(1_000_000));
            }

            chunks[index] = text[..length];
        }
    }

    [Benchmark(OperationsPerInvoke = Lines, Baseline = true)]
    public long Vector() => Parse(parser => parser.Parse);

    [Benchmark(OperationsPerInvoke = Lines)]
    public long Careful() => Parse(parser => parser.Careful.Parse);

    private long Parse(Func<VectorParser, Action<LineChunk>> choose)
    {
        using var workspace = new Workspace(threads: 1);
        using var builder = new GraphBuilder(workspace, default);
        using var chunk = new LineChunk(workspace, "text", new OrderedSum(), 1);
        var context = new ReadContext(new ReadOptions(), workspace, builder, RunObserver.Silent, default);
        var layout = new LineLayout { Separator = Style == "commas" ? (byte)',' : Fields.Blanks };
        Action<LineChunk> parse = choose(new VectorParser(layout, context, builder.SinkOf(0)));
        foreach (var (index, text) in chunks.Index())
        {
            text.CopyTo(chunk.Buffer(text.Length));
            chunk.Set(index, 0, text.Length);
            chunk.FindLines();
            parse(chunk);
            builder.SinkOf(0).Flush();
        }

        return builder.TakeRange().Edges;
    }
}
