using System.Runtime.InteropServices;
using QCStream.Graphs;

namespace QCStream.Tests.Around;

public class GraphAroundTests
{
    [Fact]
    public void Lambda_has_a_default_and_zero_gives_the_bare_model()
    {
        using var graph = Graph.FromEdges(TestGraph.Clique(0, 30).Append((0, 99)));
        AroundResult strict = graph.Around(99), bare = graph.Around(99, new() { Lambda = 0 });
        Assert.Equal((null, 2, false), (strict.Community, strict.UpperBound, strict.IsOptimal));
        Assert.Equal((31, true, 1), (bare.Community.Size, bare.IsOptimal, bare.Community.InnerDegrees[^1]));
        Assert.Equal(graph.Search().Communities[0].Id, bare.Community.Id);
    }

    [Fact]
    public void Threads_may_ask_at_once_and_beside_a_search()
    {
        using var folder = new TempFolder();
        var options = new SearchOptions { Model = CommunityModel.Plex };
        using var built = Graph.FromEdges(PlantedGraphs.Skewed(2000, 12_000, 1, 0.9, 20, 12).Edges);
        built.Save(folder["g.qcg"]);
        using var mapped = Graph.Map(folder["g.qcg"]);
        string[] ids =
            [.. built.Search(options with { MaxSteps = 2000 }).Communities.SelectMany(c => c.Members).Take(60)];
        string[] Ask(Graph graph) => [.. ids.Select(id => graph.Around(id, options).Community.Id)];

        string[] alone = Ask(built);
        Parallel.Invoke([
            () => Assert.NotEmpty(mapped.Search(options with { MaxSteps = 2000 }).Communities),
            .. Enumerable.Repeat<Action>(() => Assert.Equal(alone, Ask(mapped)), 4)]);
        mapped.Dispose();
        Assert.Throws<ObjectDisposedException>(() => mapped.Around(ids[0]));
    }

    [Theory]
    [InlineData("7", "007", true)]
    [InlineData("-7", " -7.0", true)]
    [InlineData("7", "70", false)]
    [InlineData("0042", "42", true)]
    [InlineData("0", "000", true)]
    [InlineData("Émile", "éMILE ", true)]
    [InlineData("ACC-0100b", "acc-100B", true)]
    [InlineData("ACC-0100b", "acc-10B", false)]
    [InlineData("ACC-0100b", "acc-100", false)]
    public void An_unknown_id_is_named_with_its_near_miss(string known, string asked, bool isNear)
    {
        using var graph = known is "7" or "-7"
            ? Graph.FromEdges([(long.Parse(known), 1L), (1, 1000)])
            : Graph.FromEdges([(known, "acc-"), ("acc-", "Acc-2"), ("É", "00x")]);
        string message = Assert.Throws<InputException>(() => graph.Around(asked)).Message;
        Assert.Contains($"'{asked}' is not in the graph", message);
        Assert.Contains(isNear ? $"did you mean '{known}'?" : "check it", message);
    }

    [Fact]
    public void Damage_is_refused_where_a_question_reads_it_and_unseen_elsewhere()
    {
        using var folder = new TempFolder();
        byte[] whole = Stored(folder, cliques: 1000);
        string expected = Answer(folder, whole);
        int refused = 0, unseen = 0;
        for (int at = 0; at < whole.Length; at += at < QcgHeader.Size ? 1 : 1021)
        {
            string answer = Answer(folder, Flipped(whole, at, 0x01));
            Assert.True(answer == expected || answer.Contains(".qcg"), $"byte {at}: {answer}");
            _ = answer == expected ? unseen++ : refused++;
        }

        Assert.True(refused > QcgHeader.Size && unseen > 50, $"{refused} and {unseen}");

        // What a question may overlook, a call that needs the whole graph finds.
        Assert.Equal(expected, Answer(folder, Flipped(whole, whole.Length * 3 / 4, 0x01)));
        using var graph = Graph.Map(folder["damaged.qcg"]);
        Assert.Contains("damaged", Assert.Throws<InputException>(() => graph.Search()).Message);
        Assert.Throws<InputException>(() => graph.Save(folder["copy.qcg"]));
    }

    [Fact]
    public void Damage_to_version_1_gives_an_answer_or_a_clear_error_and_never_a_false_community()
    {
        using var folder = new TempFolder();
        byte[] current = Stored(folder, cliques: 2);
        var header = MemoryMarshal.Read<QcgHeader>(current) with { Version = 1, PageSumsChecksum = 0 };
        byte[] whole = [.. header.ToBytes(), .. current[QcgHeader.Size..(int)header.BodyEnd]];
        string expected = Answer(folder, whole);
        Assert.Equal(Answer(folder, current), expected);
        for (int at = QcgHeader.Size; at < whole.Length; at++)
        {
            foreach (byte bits in (byte[])[0x01, 0x80])
            {
                // Only a changed id can pass for another.
                string answer = Answer(folder, Flipped(whole, at, bits));
                Assert.True(answer == expected || answer.Contains("damaged")
                    || (at >= header.IdsAt && at < header.EntriesAt),
                    $"byte {at}: {answer}");
            }
        }
    }

    private static byte[] Flipped(byte[] bytes, int at, byte bits) =>
        [.. bytes[..at], (byte)(bytes[at] ^ bits), .. bytes[(at + 1)..]];

    private static byte[] Stored(TempFolder folder, int cliques)
    {
        using var graph = Graph.FromEdges(Enumerable.Range(0, cliques).SelectMany(i => TestGraph.Clique(5 * i, 5))
            .Select(edge => ($"v{edge.U:D4}", $"v{edge.V:D4}")));
        graph.Save(folder["whole.qcg"]);
        return File.ReadAllBytes(folder["whole.qcg"]);
    }

    private static string Answer(TempFolder folder, byte[] file)
    {
        File.WriteAllBytes(folder["damaged.qcg"], file);
        try
        {
            using var graph = Graph.Map(folder["damaged.qcg"]);
            AroundResult result = graph.Around("v0001");
            return $"{result.UpperBound}: {string.Join(' ', result.Community?.Members ?? [])}";
        }
        catch (InputException error)
        {
            return error.Message;
        }
    }
}
