using QCStream.Models;
using QCStream.Tests.Support;

namespace QCStream.Tests.Nights;

/// <summary>The two rules of a continued list, as properties of random edits over many nights.</summary>
public sealed class SteadyListTests : IDisposable
{
    private static readonly SearchOptions Whole = new() { Top = SearchOptions.All, MinSize = 4 };

    private static readonly SearchOptions[] Models =
    [
        Whole with { Gamma = 0.9m, Lambda = 0.7m },
        Whole with { Gamma = 0.85m },
        Whole with { Model = CommunityModel.Degree, Gamma = 0.75m },
        Whole with { Model = CommunityModel.Plex, K = 2 },
    ];

    private readonly TempFolder temp = new();

    public void Dispose() => temp.Dispose();

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void AWholeListChangesOnlyForACauseAndDoesNotDecay(int model)
    {
        SearchOptions options = Models[model];
        var drifting = new DriftingGraph(420, seed: model);
        Candidate[] before = ListOf(Run(drifting, options));
        var (changes, ours, fresh) = (0, new int[2], new int[2]);
        for (int night = 1; night <= 200; night++)
        {
            // Every fiftieth night has too many changes for a local pass.
            HashSet<int> touched = drifting.Edit(night % 50 == 1 ? 600 : night % 12);
            SavedResult result = Run(drifting, options);
            var (graph, after) = (drifting.Graph, ListOf(result));
            RankingAssert.IsValid(graph, options, after);
            Assert.Equal(touched.Count, result.Stored.Record.Changes.TouchedVertices);
            Assert.True(result.RemainderBound < options.MinSize);
            changes += AssertCaused(before, after, graph, options, touched);
            before = after;
            if (night % 25 == 0)
            {
                Assert.Empty(Asked.Of(Without(graph, [.. after.SelectMany(found => found.Members)]), options).List);
                Candidate[] anew = Asked.Of(graph, options).List;
                AssertBoundsHold(graph, options, result);
                (ours, fresh) = (Plus(ours, after), Plus(fresh, anew));
            }
        }

        Assert.True(changes > 200);
        Assert.All(ours.Zip(fresh), members => Assert.True(members.First >= 0.98 * members.Second, $"{members}"));

        static int[] Plus(int[] members, Candidate[] list) =>
            [members[0] + list.Take(10).Sum(found => found.Size), members[1] + list.Sum(found => found.Size)];
    }

    [Theory]
    [InlineData(0, 10, 0, 420)]
    [InlineData(2, 1, 0, 420)]
    [InlineData(0, SearchOptions.All, 0.3, 420)]
    [InlineData(3, 12, 0.5, 420)]
    [InlineData(2, SearchOptions.All, 0, 90)]
    public void OtherListsKeepWhatStillQualifiesAndStayAsGood(int model, int top, double overlap, int vertices)
    {
        SearchOptions options = Models[model] with { Top = top, MaxOverlap = (decimal)overlap };
        var drifting = new DriftingGraph(vertices, seed: top);
        Candidate[] before = ListOf(Run(drifting, options));
        var (ours, fresh) = (0, 0);
        for (int night = 1; night <= 60; night++)
        {
            HashSet<int> touched = drifting.Edit(night % 4 * 4);
            var (graph, after) = (drifting.Graph, ListOf(Run(drifting, options)));
            RankingAssert.IsValid(graph, options, after);
            int floor = after.Length == top ? after[^1].Size : 0;
            Assert.DoesNotContain(
                Gone(before, after), old => old.Size > floor && IsLostForNothing(old, after, graph, options));
            Assert.True(touched.Count > 0 || before.Select(KeyOf).SequenceEqual(after.Select(KeyOf)));
            before = after;
            if (night % 10 == 0)
            {
                ours += after.Sum(found => found.Size);
                fresh += Asked.Of(graph, options).List.Sum(found => found.Size);
            }
        }

        Assert.True(ours >= 0.97 * fresh, $"{ours} members against {fresh}");
    }

    [Theory]
    [InlineData(0, SearchOptions.All, 0)]
    [InlineData(1, SearchOptions.All, 0)]
    [InlineData(2, 15, 0)]
    [InlineData(3, SearchOptions.All, 0)]
    [InlineData(0, 25, 0.3)]
    public void AnExactListStaysExact(int model, int top, double overlap)
    {
        SearchOptions options = Models[model] with { Top = top, MaxOverlap = (decimal)overlap, Exact = true };
        var drifting = new DriftingGraph(420, seed: 10 + model);
        for (int night = 0; night < 30; night++)
        {
            drifting.Edit(night % 5 * 6);
            SavedResult result = Run(drifting, options);
            Assert.Equal(result.CommunityCount, result.OptimalRanks);
            AssertBoundsHold(drifting.Graph, options with { Exact = false }, result);
        }
    }

    [Fact]
    public void AnExactNightProvesOnlyWhatLiesNearTheChanges()
    {
        SearchOptions options = Models[0] with { Exact = true };
        var drifting = new DriftingGraph(21_000, seed: 1);
        long first = Run(drifting, options).Stored.Record.Steps;
        drifting.Edit(20);
        SavedResult second = Run(drifting, options);

        Assert.Equal(second.CommunityCount, second.OptimalRanks);
        Assert.InRange(second.Stored.Record.Steps, 1, first / 20);
    }

    [Fact]
    public void TheListDoesNotDependOnTheThreads()
    {
        var drifting = new DriftingGraph(2100, seed: 1);
        Run(drifting, Models[0]);
        drifting.Edit(120);
        string[] tables = [.. new[] { 1, 5 }.Select(threads => string.Join(' ', SavedResult.Run(
            Settings(drifting, Models[0]) with { Output = temp[$"on{threads}"], Limits = new() { Threads = threads } })
            .Stored.Record.Checksums.Values))];
        Assert.Equal(tables[0], tables[1]);
    }

    private static string KeyOf(Candidate community) => string.Join(' ', community.Members);

    private static List<Candidate> Gone(Candidate[] before, Candidate[] after) =>
        [.. before.ExceptBy(after.Select(KeyOf), KeyOf)];

    private static Candidate[] ListOf(SavedResult result) => [.. result.ReadCommunities()
        .Select(community => new Candidate([.. community.Members.Select(int.Parse).Order()], ""))];

    private static bool IsLostForNothing(Candidate old, Candidate[] after, TestGraph graph, SearchOptions options) =>
        graph.IsCommunity(Model.Of(options), old.Members)
        && !after.Any(other => other.Size > old.Size && other.Members.Intersect(old.Members).Any());

    /// <summary>Returns how many communities came or went.</summary>
    private static int AssertCaused(
        Candidate[] before, Candidate[] after, TestGraph graph, SearchOptions options, HashSet<int> touched)
    {
        Assert.DoesNotContain(Gone(before, after), old => IsLostForNothing(old, after, graph, options));
        List<Candidate> changed = [.. Gone(before, after), .. Gone(after, before)];
        int count = changed.Count;
        for (HashSet<int> reached = [.. touched]; changed.Find(one => reached.Overlaps(one.Members)) is { } caused;)
        {
            reached.UnionWith(caused.Members);
            changed.Remove(caused);
        }

        Assert.Empty(changed);
        return count;
    }

    /// <summary>
    /// A fresh search for one community, in what the larger ranks leave, stays within each size's bound.
    /// </summary>
    private static void AssertBoundsHold(TestGraph graph, SearchOptions options, SavedResult result)
    {
        HashSet<int> taken = [];
        foreach (var ranks in result.ReadCommunities().GroupBy(community => community.Size))
        {
            int best = Asked.Of(Without(graph, taken), options with { Top = 1, MaxOverlap = 0 }).Best;
            Assert.InRange(best, 0, ranks.Min(rank => rank.UpperBound));
            taken.UnionWith(ranks.SelectMany(rank => rank.Members).Select(int.Parse));
        }
    }

    private static TestGraph Without(TestGraph graph, HashSet<int> taken) =>
        new(graph.Count, graph.Edges.Where(edge => !taken.Contains(edge.U) && !taken.Contains(edge.V)));

    private RunSettings Settings(DriftingGraph drifting, SearchOptions options) => new()
    {
        Inputs = [temp.Write("edges.txt", drifting.Text)],
        Output = temp["result"],
        Previous = temp["result"],
        Search = options,
        Limits = new() { Threads = 1 },
        NoReport = true,
        NoVertices = true,
    };

    private SavedResult Run(DriftingGraph drifting, SearchOptions options) =>
        SavedResult.Run(Settings(drifting, options));
}
