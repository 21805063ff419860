using System.Reflection;
using QCStream.Runs.Options;
using QCStream.Tests.Runs;

namespace QCStream.Tests.Library;

public sealed class DoorTests : IDisposable
{
    private static readonly SearchOptions Cliques = new() { Gamma = 1 };
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_result_is_written_read_back_verified_and_compared()
    {
        var settings = Samples.Settings(folder, Samples.Cliques, Cliques);
        SavedResult.Run(settings with { Output = folder["old"] });
        using var graph = Graph.Open(settings.Inputs[0]);
        folder.Write("edges.txt", Samples.Lines([.. TestGraph.Clique(0, 9), .. TestGraph.Clique(20, 4)]));

        var old = SavedResult.Open(folder["old"]);
        var now = SavedResult.Run(settings, previous: old);

        Assert.Equal(
            (3, 8, true, StopReason.Proof), (old.CommunityCount, old.UpperBound, old.IsOptimal, old.StoppedBy));
        Assert.Equal([10, 11, 12, 13, 14], old.ReadCommunities().Single(found => found.Rank == 2).IntegerMembers);
        Assert.Null(graph.Verify(old));
        Assert.Contains("another graph", graph.Verify(now));
        Assert.Equal(["Grew 8 9", "Same 4 4", "Died 5 "],
            now.ChangesSince(old).Select(change => $"{change.Kind} {change.Previous?.Size} {change.Current?.Size}"));
    }

    [Theory]
    [InlineData("1 2\n2 3\n3 3\n")]
    [InlineData("-7 90000000000\n5 6\n6 5\n")]
    [InlineData("ann bo\nbo cy\n")]
    public void A_saved_graph_is_the_file_that_ingest_writes(string edges)
    {
        string input = folder.Write("edges.txt", edges);
        Graph.Ingest([input], folder["a.qcg"]).Dispose();
        using var graph = Graph.Open(input);

        graph.Save(folder["new/b.qcg"]);

        Assert.Equal(File.ReadAllBytes(folder["a.qcg"]), File.ReadAllBytes(folder["new/b.qcg"]));
        Assert.StartsWith($"destination {input}: ", Assert.Throws<InputException>(() => graph.Save(input)).Message);
    }

    [Fact]
    public void A_search_from_known_sets_is_at_least_as_good_as_they()
    {
        using var graph = Graph.FromEdges(Samples.Hard);
        var known = graph.Search(Cliques with { Top = 1, MaxSteps = 200_000 }).Communities[0];

        var result = graph.SearchFrom([[.. known.Members, "gone"], ["gone"]], Cliques with { Top = 1, MaxSteps = 1 });

        Assert.InRange(result.Communities[0].Size, known.Size, int.MaxValue);
    }

    [Fact]
    public void Errors_name_properties_and_leave_the_users_text_alone()
    {
        string input = folder.Write("my --top file.txt", "1 2\n2 it's --seed\n");
        using var graph = Graph.FromEdges(Samples.Cliques);
        static string Refusal(Action act) => Assert.Throws<InputException>(act).Message;

        Assert.Equal("SearchOptions.Lambda must be from 0 to SearchOptions.Gamma (0.5), not 0.9.",
            Refusal(() => graph.Search(new() { Gamma = 0.5m, Lambda = 0.9m })));
        Assert.StartsWith($"{input}: ReadOptions.Columns names 'a' --seed b'",
            Refusal(() => Graph.Open(input, new() { Columns = "a' --seed b,c" })));
        Assert.StartsWith($"RunSettings.Output {input}: {input} is a file",
            Refusal(() => SavedResult.Run(new() { Inputs = [input], Output = input })));
    }

    [Fact]
    public void Every_option_has_the_property_that_errors_name() => Assert.All(RunOptions.All, option =>
    {
        string[] parts = option.Property.Split('.');
        Assert.NotNull(typeof(Graph).Assembly.GetType($"QCStream.{parts[0]}")
            .GetProperty(parts[1], BindingFlags.Public | BindingFlags.Instance));
    });
}
