using QCStream.Ingest;
using QCStream.Ingest.Tables;
using QCStream.Runs;
using QCStream.Runs.Results;
using QCStream.Runs.Verification;
using QCStream.Runtime;
using QCStream.Search.Peeling;
using QCStream.Storage;
using QCStream.Tests.Runs;

namespace QCStream.Tests.Verification;

/// <summary>
/// Each test falsifies one claim of a true result, and mends the checksums so that they do not give it away.
/// </summary>
public sealed class VerifierTests : IDisposable
{
    private readonly TempFolder folder = new();
    private RunRecord record;

    public VerifierTests() => Run(Samples.Cliques, new() { Gamma = 1 });

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_true_result_passes_even_when_another_program_rewrote_it()
    {
        Assert.Null(Verdict());
        Rewrite("communities", "select *");
        Rewrite("members", "select *");
        Rewrite("vertices", "select *");
        Assert.Null(Verdict());
    }

    [Theory]
    [InlineData("communities", "rank", "if(rank = 2, 5, rank)", "row 2 of communities.parquet: rank is given as 5")]
    [InlineData("communities", "size", "if(rank = 2, 6, size)", "rank 2: size is given as 6, but is 5")]
    [InlineData("communities", "edges", "edges + 1", "rank 1: edges is given as 29, but is 28")]
    [InlineData("communities", "density", "density - 1e-6", "rank 1: density")]
    [InlineData("communities", "density", "'nan'::double", "rank 1: density")]
    [InlineData("communities", "min_degree", "min_degree - 1", "rank 1: min_degree")]
    [InlineData("communities", "boundary_edges", "boundary_edges * 2", "rank 1: boundary_edges")]
    [InlineData("communities", "conductance", "conductance / 2", "rank 1: conductance")]
    [InlineData("communities", "upper_bound", "if(rank = 2, 4, 8)", "rank 2: its upper_bound 4 is below its size 5")]
    [InlineData("communities", "upper_bound", "if(rank = 2, 5, 8)", "rank 3: its upper_bound 8 is above the 5 of")]
    [InlineData("communities", "upper_bound", "9", "rank 1: its upper_bound 9 is above the 8 of run.json")]
    [InlineData("members", "vertex", "if(vertex = 3, 99, vertex)", "rank 1: member 99 is not in the graph")]
    [InlineData("members", "vertex", "if(vertex = 3, 2, vertex)", "rank 1: member 2 is listed twice")]
    [InlineData("members", "vertex", "if(vertex = 14, 7, vertex)", "rank 2: 1 of its members are in higher ranks")]
    [InlineData(
        "members", "vertex", "if(vertex = 3, 31, vertex)", "rank 1: inner_degree of member 0 is given as 7, but is 6")]
    [InlineData("members", "community_id", "if(vertex = 3, 'other', community_id)", "lists community other")]
    [InlineData("vertices", "vertex", "if(vertex = 31, 32, vertex)", "the vertex of row 19 is given as 32")]
    [InlineData("vertices", "degree", "if(vertex = 30, 3, degree)", "degree of vertex 30 is given as 3, but is 2")]
    [InlineData("vertices", "core", "if(vertex = 30, 2, core)", "core of vertex 30 is given as 2, but is 1")]
    public void A_false_value_is_named(string table, string column, string value, string claim)
    {
        Rewrite(table, $"select * replace ({value} as {column})");
        Assert.Contains(claim, Verdict());
    }

    [Fact]
    public void False_claims_of_run_json_are_named()
    {
        var (truth, best) = (record, record.Best);
        (RunRecord Record, string Claim)[] lies =
        [
            (truth with { Best = best with { Members = ["10", .. best.Members.Skip(1)] } }, "best lists member 10"),
            (truth with { Best = best with { Members = [.. best.Members.Skip(1)] } }, "each member of rank 1 once"),
            (truth with { Best = best with { Size = 9 } }, "the size of best"),
            (truth with { Best = null }, "best does not match"),
            (truth with { UpperBound = 7 }, "upper_bound is 7"),
            (truth with { UpperBound = 9 }, "optimal is given as True"),
            (truth with { OptimalRanks = 4 }, "optimal_ranks is given as 4"),
            (truth with { OptimalRanks = null }, "do not come together"),
            (truth with { Communities = 4 }, "the number of communities"),
            (truth with { Status = "interrupted" }, "status"),
            (truth with { Graph = truth.Graph with { Degeneracy = 6 } }, "degeneracy"),
            (truth with { Graph = truth.Graph with { Edges = 6 } }, "the number of edges"),
            (truth with { Model = new("clique") }, "the model"),
            (truth with { CoveredVertices = 16 }, "covered_vertices is given as 16, but is 17"),
            (truth with { Searched = 1.5 }, "searched is not a share"),
            (truth with { Searched = 0.5 }, "no limit, target or signal"),
            (With("top", "2"), "more communities than the option top"),
            (With("min_size", "5"), "rank 3: its size 4 is below min_size"),
        ];

        Assert.All(lies, lie =>
        {
            record = lie.Record;
            Assert.Contains(lie.Claim, Verdict());
        });
    }

    [Theory]
    [InlineData("edge", "0.7", null, null, null)]
    [InlineData("edge", "0.700000000000000001", null, null, "it has 7 edges, and the model needs 8")]
    [InlineData("edge", "0.7", "0.25", null, null)]
    [InlineData("edge", "0.7", "0.26", null, "a member has 1 inner neighbours, and the model needs 2")]
    [InlineData("degree", "0.25", null, null, null)]
    [InlineData("degree", "0.3", null, null, "the model needs 2")]
    [InlineData("plex", null, null, 4, null)]
    [InlineData("plex", null, null, 3, "the model needs 2")]
    public void The_models_are_checked_exactly(string name, string gamma, string lambda, int? k, string claim)
    {
        Run([.. TestGraph.Clique(0, 4), (3, 4)], new() { Gamma = 0.7m });
        record = record with
        {
            Model = new(
                name, gamma is null ? null : decimal.Parse(gamma), lambda is null ? null : decimal.Parse(lambda), k),
        };

        Assert.Equal(claim is null, Verdict() is null);
        Assert.Contains(claim ?? "", Verdict() ?? "");
    }

    [Fact]
    public void A_community_that_can_grow_is_refused()
    {
        Run([.. TestGraph.Clique(0, 4), (3, 4)], new() { Gamma = 1 });
        record = record with { Model = new("edge", 0.7m) };

        Assert.Equal("rank 1: it still qualifies with vertex 4, which is in no community.", Verdict());

        record = With("whole_graph", "true");
        Assert.Null(Verdict());
    }

    [Fact]
    public void A_list_that_is_called_whole_but_leaves_a_clique_out_is_refused()
    {
        Run(Samples.Cliques, new() { Gamma = 1, Top = 2 });
        record = record with { RemainderBound = 4 };
        Assert.Null(Verdict());

        record = record with { RemainderBound = 3 };
        Assert.Matches(@"remainder_bound is 3, but vertex 2\d is in a clique of 4", Verdict());
    }

    [Fact]
    public void No_core_number_but_the_true_one_is_certified()
    {
        using var workspace = new Workspace(threads: 1);
        var graph = new TestGraph(32, Samples.Cliques).Csr;
        using var cores = CorePeel.Run(graph, workspace);
        Assert.True(CoreCheck.Certifies(cores, graph, workspace.Pool, default));

        // A graph with one edge more or less has other cores, with an order that suits them.
        (int, int)[][] others = [[.. Samples.Cliques.Skip(1)], [.. Samples.Cliques, (31, 23)]];
        Assert.All(others, edges =>
        {
            using var wrong = CorePeel.Run(new TestGraph(32, edges).Csr, workspace);
            Assert.False(CoreCheck.Certifies(wrong, graph, workspace.Pool, default));
        });
    }

    [Fact]
    public void The_search_of_the_remainder_agrees_with_brute_force()
    {
        int refuted = 0;
        for (int seed = 0; seed < 36; seed++)
        {
            // Rank 1 is a clique apart, so the whole of a random graph is left, and is falsely called empty.
            var rest = TestGraph.Random(10, 0.2 + (0.1 * (seed % 4)), seed);
            SearchOptions options = TestModels.Options(seed % 9) with { Top = 1, MinSize = 4 + (seed % 4) };
            Run([.. TestGraph.Clique(100, 14), .. rest.Edges], options);
            record = record with { RemainderBound = options.MinSize - 1 };
            bool isLeft = Enumerable.Range(0, 1 << rest.Count).Any(set => int.PopCount(set) == options.MinSize
                && rest.IsCommunity(QCStream.Models.Model.Of(options), QCStream.Graphs.Bitset.ToArray([(ulong)set])));

            Assert.Equal(isLeft, Verdict()?.EndsWith("outside the list.", StringComparison.Ordinal) ?? false);
            refuted += Verdict()?.Contains("a community of", StringComparison.Ordinal) == true ? 1 : 0;
        }

        Assert.InRange(refuted, 5, 30);
    }

    [Fact]
    public void A_disconnected_set_passes_only_where_it_is_allowed()
    {
        Run([.. TestGraph.Clique(0, 3), .. TestGraph.Clique(5, 3)], new() { Gamma = 0.4m, AllowDisconnected = true });
        Assert.Null(Verdict());

        record = record with { Model = record.Model with { Connected = true } };
        Assert.Equal("rank 1: it is not connected.", Verdict());
    }

    [Fact]
    public void Changed_missing_and_stray_tables_and_another_graph_are_named()
    {
        File.Copy(folder["result/members.parquet"], folder["result/changes.parquet"]);
        Assert.Contains("changes.parquet: run.json has no checksum", Verdict());
        File.AppendAllText(folder["result/members.parquet"], "x");
        Assert.Contains("members.parquet: its checksum", Verdict());
        File.Delete(folder["result/communities.parquet"]);
        Assert.Contains("communities.parquet: the table is missing", Verdict());
        File.AppendAllText(folder["edges.txt"], "0 31\n");
        Assert.Contains("another graph", Verdict());
    }

    private void Run(IEnumerable<(int, int)> edges, SearchOptions options) =>
        record = new RunJob(Samples.Settings(folder, edges, options) with { NoReport = true }).Run().Record;

    private RunRecord With(string option, string value) =>
        record with { Options = new Dictionary<string, string>(record.Options) { [option] = value } };

    private void Rewrite(string table, string select)
    {
        string name = $"{table}.parquet", path = folder[$"result/{name}"];
        DuckDb.Query($"copy ({select} from '{path}') to '{folder[name]}'");
        File.Move(folder[name], path, overwrite: true);
        record =
            record with { Checksums = new Dictionary<string, string>(record.Checksums) { [name] = Checksum.Of(path) } };
    }

    private string Verdict()
    {
        using var workspace = new Workspace(threads: 1);
        using var graph = GraphLoader.Load([folder["edges.txt"]], new(), workspace, RunObserver.Silent, default);
        return Verifier.FirstFalseClaim(folder["result"], record, graph, workspace);
    }
}
