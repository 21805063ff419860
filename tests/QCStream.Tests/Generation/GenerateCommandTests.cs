using QCStream.Runs.Results;

namespace QCStream.Tests.Generation;

public sealed class GenerateCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_sample_is_what_its_first_line_says()
    {
        string sample = Path.Combine(Repository.Root, "data", "sample.txt");
        string[] recipe = File.ReadLines(sample).First().Split(' ')[2..];

        var generated = CliProcess.Run([.. recipe, "--truth", folder["truth.txt"]]).Succeeded();

        Assert.Equal(File.ReadAllLines(sample), generated.Out.TrimEnd().Split('\n'));
        Assert.Equal(File.ReadAllLines(Path.Combine(Repository.Root, "data", "sample-truth.txt")),
            File.ReadAllLines(folder["truth.txt"]));
    }

    [Theory]
    [InlineData("lattice", "use one of power-law, overlapping, noisy-clique")]
    [InlineData("overlapping --edges 5", "--edges does not apply to overlapping")]
    [InlineData("overlapping --p-in 1.5", "--p-in must be a number from 0 to 1, not '1.5'")]
    [InlineData("power-law --vertices 100.5", "--vertices must be a whole number")]
    [InlineData("power-law --vertices 1000 --groups 100", "need 14100 --vertices")]
    [InlineData("power-law --size 10 --min-size 21", "--min-size 21 is above --size 10")]
    [InlineData("noisy-clique --vertices 20", "--size 30 needs")]
    public void A_bad_request_is_refused_and_writes_nothing(string arguments, string error)
    {
        var refused = CliProcess.Run(["generate", .. arguments.Split(' '), "--out", folder["graph.txt"]]);

        Assert.Equal(2, refused.Code);
        Assert.Contains(error, refused.Error);
        Assert.Empty(Directory.GetFiles(folder.Root));
    }

    [Fact]
    public void An_interrupted_graph_leaves_the_earlier_file()
    {
        string path = folder.Write("graph.txt", "1 2\n");
        using var process = CliProcess.Start("generate", "power-law", "--edges", "1e9", "--out", path);

        process.WaitUntil(() => Directory.GetFiles(folder.Root).Length > 1);
        process.Signal(CliProcess.Terminate);

        Assert.Equal(143, process.Wait().Code);
        Assert.Equal("1 2\n", File.ReadAllText(Assert.Single(Directory.GetFiles(folder.Root))));
    }

    [Fact]
    public void Max_overlap_recovers_the_papers_overlapping_communities()
    {
        var truth = Generate("overlapping");

        var found = Search("--gamma", "0.65", "--lambda", "0.4", "--max-overlap", "0.3", "--top", "4");

        Assert.Equal(128 + 12, truth.Sum(group => group.Length));
        Assert.Equal(truth.Select(Spelled).Order(), found.Select(Spelled).Order());
    }

    [Theory]
    [InlineData("--gamma 0.75", "a b c d e f g h x y")]
    [InlineData("--gamma 0.75 --lambda 0.5", "a b c d e f g h x")]
    [InlineData("--model degree --gamma 0.75", "a b c d e f g h")]
    [InlineData("--model plex --k 2", "a b c d e f g h")]
    public void The_manuals_picture_is_true(string options, string members)
    {
        File.Copy(Path.Combine(Repository.Root, "data", "padding.csv"), folder["graph.txt"]);

        Assert.Equal(members, Spelled(Search(options.Split(' '))[0]));
    }

    [Fact]
    public void Lambda_keeps_the_padding_out_of_a_noisy_clique()
    {
        string[] clique = Generate("noisy-clique").Single();

        Assert.ProperSuperset(clique.ToHashSet(), Search("--gamma", "0.8", "--top", "1").Single().ToHashSet());
        Assert.Equal(Spelled(clique), Spelled(Search("--gamma", "0.8", "--lambda", "0.7", "--top", "1").Single()));
    }

    private static string Spelled(string[] members) => string.Join(' ', members.Order());

    private string[][] Generate(string kind)
    {
        CliProcess.Run("generate", kind, "--out", folder["graph.txt"], "--truth", folder["truth.txt"]).Succeeded();
        return [.. File.ReadLines(folder["truth.txt"]).Select(line => line.Split(' '))];
    }

    private string[][] Search(params string[] options)
    {
        CliProcess.Run(["run", folder["graph.txt"], "--out", folder["result"], .. options]).Succeeded();
        return [.. ResultFolder.ReadCommunities(folder["result"]).Select(community => community.Members)];
    }
}
