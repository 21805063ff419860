using System.Diagnostics;

namespace QCStream.Tests.Around;

public sealed class ShowCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    [Fact]
    public void Ids_stay_text_in_every_format()
    {
        string[] first = ["-5", "-5+1", "=1+1", "Lee, \"A\""], second = ["\u001b[2J", "a\tb", "z"];
        string result = Run(first, second);
        CliResult Show(params object[] options) => CliProcess.Run(["show", result, .. options]);

        string csv = folder.Write("out.csv", Show("--format", "csv").Succeeded().Out);
        Assert.Equal(["1 -5 3", "1 '-5+1 3", "1 '=1+1 3", "1 Lee, \"A\" 3", "2 \u001b[2J 2", "2 a\tb 2", "2 z 2"],
            DuckDb.Lines($"select rank, vertex, inner_degree from read_csv('{csv}', delim = ',', quote = '\"')"));
        Assert.Matches(@"\A +Rank .*\n +2 .* 3 +2  \\x1b\[2J\n.*a\\x09b\n.*z\n\z",
            Show("--vertex", "z").Succeeded().Out);
        Assert.Equal(string.Join('\t', first) + "\n", Show("--format", "cmty", "--rank", 1).Succeeded().Out);

        CliResult refused = Show("--format", "cmty", "--rank", 2), beyond = Show("--rank", 3);
        Assert.Equal((2, "", 2, ""), (refused.Code, refused.Out, beyond.Code, beyond.Out));
        Assert.Contains("tab", refused.Error);
        Assert.Contains("no listed community holds 'z' and '-5'",
            Show("--vertex", "z", "--vertex=-5").Succeeded().Error);
    }

    [SkippableFact]
    public void A_closed_pipe_ends_the_list_quietly()
    {
        Skip.IfNot(OperatingSystem.IsLinux());

        // The last community would be refused, if the list got that far.
        string result = Run([
            .. Enumerable.Range(0, 1000).Select(i => Enumerable.Range(4 * i, 4).Select(v => $"v{v:D100}").ToArray()),
            ["a\tb", "y", "z"]]);
        ProcessStartInfo start = CliProcess.StartInfo(
            "-o", "pipefail", "-c", "\"$0\" show \"$1\" --format cmty | head -1", CliProcess.Executable, result);
        start.FileName = "bash";
        CliResult piped = CliProcess.Run(start);
        Assert.Equal((0, "", 4), (piped.Code, piped.Error, piped.Out.Split('\t').Length));
    }

    public void Dispose() => folder.Dispose();

    private string Run(params string[][] cliques)
    {
        using (var graph = Graph.FromEdges(cliques.SelectMany(
            ids => TestGraph.Clique(0, ids.Length).Select(edge => (ids[edge.U], ids[edge.V])))))
        {
            graph.Save(folder["g.qcg"]);
        }

        var result = SavedResult.Run(new RunSettings
        {
            Inputs = [folder["g.qcg"]],
            Output = folder["result"],
            Search = new() { Top = cliques.Length },
            NoReport = true,
        });
        Assert.Equal(cliques.Length, result.CommunityCount);
        return result.Folder;
    }
}
