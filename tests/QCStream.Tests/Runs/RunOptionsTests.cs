using QCStream.Runs.Options;

namespace QCStream.Tests.Runs;

public sealed class RunOptionsTests
{
    [Theory]
    [InlineData("gamma 1.5", "--gamma must be above 0 and at most 1, not 1.5.")]
    [InlineData("gamma 0", "--gamma must be above 0 and at most 1, not 0.")]
    [InlineData("gamma nan", "--gamma must be a number from 0 to 1, such as 0.9, not 'nan'.")]
    [InlineData("gamma 0,9", "--gamma must be a number from 0 to 1, such as 0.9, not '0,9'.")]
    [InlineData("gamma 0.1234567890123456789", "--gamma has more than 18 decimals; round it.")]
    [InlineData("gamma 0.5 lambda 0.9", "--lambda must be from 0 to --gamma (0.5), not 0.9.")]
    [InlineData(
        "model degree lambda 0.5", "--lambda applies to the edge model only; leave it out, or use --model edge.")]
    [InlineData("model plex gamma 0.5", "--gamma does not apply to the plex model; use --k, or another --model.")]
    [InlineData("k 2", "--k applies to the plex model only; add --model plex, or leave it out.")]
    [InlineData("model plex k 0", "--k must be at least 1, not 0.")]
    [InlineData("model clique", "--model must be one of edge, degree, plex, not 'clique'.")]
    [InlineData("top 0", "--top must be at least 1, not 0.")]
    [InlineData("top 2.5", "--top must be all or a whole number up to 2147483647, not '2.5'.")]
    [InlineData("top 1e10", "--top must be all or a whole number up to 2147483647, not '1e10'.")]
    [InlineData("solver iterqc whole-graph true",
        "--whole-graph is for the heuristics; iterqc always works on the whole graph, so leave it out.")]
    [InlineData("min-size 1", "--min-size must be at least 2, not 1.")]
    [InlineData("max-overlap 1", "--max-overlap must be at least 0 and below 1, not 1.")]
    [InlineData("time-limit -1", "--time-limit must be above 0 and at most 4000000 seconds.")]
    [InlineData("time-limit 1e20", "--time-limit must be above 0 and at most 4000000 seconds.")]
    [InlineData("max-steps 0", "--max-steps must be at least 1, not 0.")]
    [InlineData("threads -1", "--threads must be from 1 to 4096, not -1.")]
    [InlineData("memory lots", "--memory must be a size, such as 512M or 8G, not 'lots'.")]
    [InlineData("memory 768", "--memory 768 is too small: at least 115M is needed; raise it.")]
    [InlineData("memory 200M threads 8",
        "--memory 200M is too small: at least 275M is needed for 8 threads; raise it, or lower --threads.")]
    [InlineData("param depth", "--param must be NAME=NUMBER, not 'depth'.")]
    [InlineData("resume maybe", "--resume must be true or false, not 'maybe'.")]
    public void A_bad_option_is_named_with_its_remedy(string options, string message) =>
        Assert.Equal(message, Assert.Throws<InputException>(() => Parse(options).Validate()).Message);

    [Theory]
    [InlineData("512M", 512L << 20)]
    [InlineData("1.5g", 3L << 29)]
    [InlineData("8GiB", 8L << 30)]
    [InlineData("2TB", 2L << 40)]
    [InlineData("1000000001", 1000000001)]
    public void Sizes_are_in_powers_of_1024(string text, long bytes)
    {
        Assert.Equal(bytes, OptionText.Size(text));
        Assert.Equal(bytes, OptionText.Size(OptionText.Size(bytes)));
    }

    [Fact]
    public void Every_option_survives_being_described_and_applied()
    {
        const string Given =
            "out r model degree gamma 0.7 lambda 0.5 k 3 top 7 min-size 4 max-overlap 0.25 allow-disconnected true "
            + "solver rls whole-graph true param a=1 param b=0.5 time-limit 1.5 exact true target 9 "
            + "max-steps 10000000000 seed -4 partitions 6 "
            + "format mtx ids text columns a,b header no min-weight 0.1 weight w sum-weights true "
            + "min-count 2 where a>1 where b=x now 2026-01-31T08:00:00Z remove g remove h encoding latin1 mutual true "
            + "bipartite true threads 3 memory 1G work-dir w previous p resume true no-vertices true no-report true "
            + "no-families true family-density 0.3";

        var described = RunOptions.Describe(Parse(Given));

        Assert.Equal(Given, string.Join(' ', described.Select(pair => $"{pair.Name} {pair.Value}")));
        Assert.Equal(RunOptions.All.Select(option => option.Name), described.Select(pair => pair.Name).Distinct());
    }

    [Fact]
    public void Equal_options_are_described_alike() => Assert.Equal(
        RunOptions.Describe(Parse("seed 1")), RunOptions.Describe(Parse("GAMMA 0.900 top 1e2 MinSize 3 resume false")));

    [Fact]
    public void Top_all_is_compared_as_the_number_that_earlier_releases_stored() =>
        Assert.Contains(("top", "2147483647"), RunOptions.Describe(Parse("top ALL")));

    [Fact]
    public void The_default_number_of_threads_shrinks_to_fit_the_memory()
    {
        using var workspace = Parse("memory 115M").Limits.CreateWorkspace();

        Assert.Equal(1, workspace.Threads);
        Assert.True(workspace.Available > 0);
    }

    [Theory]
    [InlineData("data/email-Enron.txt.gz", "email-Enron")]
    [InlineData("C500.9.clq.gz", "C500.9")]
    [InlineData("1138_bus.tar.gz", "1138_bus")]
    [InlineData("out.ego-facebook", "ego-facebook")]
    [InlineData("-", "stdin")]
    [InlineData("...txt", "graph")]
    public void The_default_folder_is_named_after_the_input(string input, string name) =>
        Assert.Equal(Path.Combine("results", name), new RunSettings { Inputs = [input] }.OutputFolder);

    private static RunSettings Parse(string options) => options.Split(' ').Chunk(2).Aggregate(
        new RunSettings { Inputs = ["edges.txt"] }, (settings, pair) =>
            RunOptions.Find(pair[0]).Apply(settings, pair[1]));
}
