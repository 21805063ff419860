using System.Text;
using QCStream.Ingest.Building;
using QCStream.Ingest.Ids;
using QCStream.Ingest.Reading;
using QCStream.Ingest.Streams;
using QCStream.Ingest.Text;
using QCStream.Runtime;

namespace QCStream.Tests.Ingest;

public class VectorParserTests
{
    private static readonly string[] OddIds =
    [
        "0", "00", "07", "-0", "-5", "+5", "1.0", "1e3", "x", "NA", "é", "à", "a b", " 4", "4 ", "#4", "4#",
        "\uFEFF4", "4\u00A0", "",
        "\"4\"", "\"a,b\"", "\"a\"\"b\"", "\" a\"", "a\"b", "\"a\" ", "\"a\"b", "\"\"", "1 2", "source", "2147483647",
        "2147483648", "\"a\\\",b\"", "\"a\\\"",
        "9223372036854775807", "9223372036854775808", "-9223372036854775808", "-9223372036854775809", "\u001A", "e",
    ];

    private static readonly string[] Tails =
        ["", "", "", "|1", "|0.2", "|", " ", "|1|x y", "|\"p\nq\"", "|1|\"p|q\"|r", "|1|5\" nail", "|1|\"open"];

    [Theory]
    [InlineData(' ', "")]
    [InlineData('\t', "")]
    [InlineData('\t', "numeric")]
    [InlineData(',', "")]
    [InlineData(',', "header")]
    [InlineData(',', "weights")]
    [InlineData(';', "integers")]
    [InlineData(' ', "indices")]
    [InlineData(' ', "sides")]
    [InlineData(',', "bipartite")]
    [InlineData(' ', "tagged")]
    [InlineData(' ', "where")]
    [InlineData('\t', "where")]
    [InlineData(',', "where")]
    public void The_vector_parser_agrees_with_the_careful_one(char separator, string kind)
    {
        var layout = new LineLayout
        {
            Separator = (byte)separator,
            IsNumeric = kind is "numeric" or "where",
            Tag = (byte)(kind == "tagged" ? 'e' : 0),
            Columns = kind == "tagged" ? new(1, 2, 3) : new(0, 1, 2),
            Indices = kind is "indices" or "sides" or "tagged" ? new(1, 99_999_990, 99_999_990, kind == "sides") : null,
            Header = kind == "header" ? ("source"u8.ToArray(), "x"u8.ToArray()) : null,
        };
        var options = new ReadOptions
        {
            MinWeight = kind == "weights"
            ? 0.5
            : null,
            Ids = kind == "integers" ? IdType.Integers : IdType.Text,
            Bipartite = kind == "bipartite",
            Where = kind == "where" ? ["3 >= 0.5", "1 != 7"] : [],
        };
        var random = new Random(separator + kind.Length);
        string Id() => random.Next(8) switch
        {
            0 => OddIds[random.Next(OddIds.Length)],
            1 when layout.Indices is null =>
                random.GetString(kind == "integers" ? "123" : "12ab", 1 + random.Next(kind == "integers" ? 19 : 70)),
            _ => $"{1 + random.NextInt64((long)Math.Pow(10, 1 + random.Next(layout.Indices is null ? 18 : 8)))}",
        };
        string[] thirds = kind switch
        {
            "weights" => ["|1"],
            "where" => ["|1", "|0", "|0.5", "|0.25", "|7", "|-3", "| 1", "|1 ", "||1", "|x", ""],
            _ => [""],
        };
        string tag = kind == "tagged" ? "e " : "";
        string Third() => thirds.Length == 1 ? thirds[0] : thirds[random.Next(thirds.Length)];
        string Line() => $"{tag}{Id()}|{Id()}{Third()}{Tails[random.Next(Tails.Length)]}"
            .Replace('|', separator) + (random.Next(4) == 0 ? "\r\n" : "\n");

        var outcomes = Enumerable.Range(0, 250).Select(_ =>
        {
            string text = string.Concat(Enumerable.Range(0, 1 + random.Next(8)).Select(_ => Line()));
            string careful = Parse(text, layout, options, vector: false);
            Assert.Equal((text, careful), (text, Parse(text, layout, options, vector: true)));
            return careful;
        }).ToList();
        Assert.InRange(outcomes.Count(outcome => outcome.StartsWith("text, line", StringComparison.Ordinal)), 5, 220);
    }

    [Theory]
    [InlineData("DOTNET_EnableHWIntrinsic")]
    [InlineData("DOTNET_EnableAVX512")]
    public void The_same_bytes_come_out_without_vector_instructions(string setting)
    {
        using var folder = new TempFolder();
        var random = new Random(7);
        string Id() => random.Next(9) == 0 ? $"{random.NextInt64()}" : $"{(int)Math.Pow(4000, random.NextDouble())}";
        string input = folder.Write("g.txt", string.Concat(
            Enumerable.Range(0, 30_000)
                .Select(line => $"{Id()} {Id()}{(line % 7 == 0 ? "\r\n" : line % 5 == 0 ? "\r" : "\n")}")));
        var start = CliProcess.StartInfo("ingest", input, "--out", folder["plain.qcg"]);
        start.Environment[setting] = "0";
        CliProcess.Run(start).Succeeded();
        Assert.Equal(Loaded.Files([input]).Fingerprint, Loaded.Files([folder["plain.qcg"]]).Fingerprint);
    }

    /// <summary>The edges, or the error.</summary>
    private static string Parse(string text, LineLayout layout, ReadOptions options, bool vector)
    {
        using var workspace = new Workspace(1);
        using var builder = new GraphBuilder(workspace, default, options);
        using var output = new GraphOutput(workspace, null, durable: false);
        using var source = new ByteSource(new MemoryStream(Encoding.UTF8.GetBytes(text)), "text", "");
        var context = new ReadContext(options, workspace, builder, RunObserver.Silent, default) { ChunkSize = 4096 };
        try
        {
            var parser = new VectorParser(layout, context, builder.SinkOf(0), context.FilterFor(null, ""));
            LinePipeline.Run(source, context, new LinePlan(1), _ => vector ? parser.Parse : parser.Careful.Parse);
            builder.Declare(1, 1);
            var loaded = Loaded.Of(output.Publish(builder.Build(new IdRules(options.Ids, _ => { }), output)));
            return $"{loaded.Edges} {loaded.SelfLoops} {loaded.Duplicates} {parser.Careful.Unmatched} "
                + $"{context.MissingValue?.Message}";
        }
        catch (InputException error)
        {
            return error.Message;
        }
    }
}
