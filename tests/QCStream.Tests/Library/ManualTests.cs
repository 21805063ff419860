using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.RegularExpressions;
using QCStream.Runs;
using QCStream.Runs.Options;

namespace QCStream.Tests.Library;

/// <summary>Runs the examples of the README and the manual, and holds their tables against a real result.</summary>
public sealed class ManualTests
{
    [Theory]
    [InlineData("README.md", 0, @"\A(\d+ members: \d+( \d+)+\n){10}\z")]
    [InlineData("docs/library.md", 0, @"\Aann, bo, cy; optimal: True\n\z")]
    [InlineData("docs/library.md", 1, @"\A5 communities, stopped by \w+\n\z")]
    [InlineData("docs/library.md", 2, @"\Averified [1-9]\d*\n[1-9]\d* Same\n")]
    [InlineData("docs/around.md", 0, @"\A\d+ of at most \d+\n\z")]
    public void An_example_compiles_against_the_public_api_and_runs(string page, int block, string expected)
    {
        using var folder = new TempFolder();
        string runtime = RuntimeEnvironment.GetRuntimeDirectory();
        string home = Path.GetFullPath(Path.Combine(runtime, "../../.."));
        string compiler = Directory.GetDirectories(Path.Combine(home, "sdk"), "1?.*")
            .Select(sdk => Path.Combine(sdk, "Roslyn/bincore/csc.dll")).Where(File.Exists).Max();
        string Dotnet(params string[] arguments) => CliProcess.Run(
            new ProcessStartInfo(Path.Combine(home, "dotnet"), arguments) { WorkingDirectory = folder.Root })
            .Succeeded().Out;

        Directory.CreateSymbolicLink(folder["data"], Path.Combine(Repository.Root, "data"));
        Dotnet([
            compiler, "-nologo", "-warnaserror", "-nullable", $"-out:{folder["example.dll"]}",
            $"-r:{typeof(Graph).Assembly.Location}",
            .. Directory.GetFiles(runtime, "System.*.dll").Where(path => !path.Contains("Native"))
                .Select(path => $"-r:{path}"),
            folder.Write("Usings.cs", "global using System; global using System.Linq; global using System.Threading;"),
            folder.Write("Example.cs", Blocks(page, "csharp")[block]),
        ]);
        foreach (string library in Directory.GetFiles(AppContext.BaseDirectory, "*.dll"))
        {
            File.CreateSymbolicLink(folder[Path.GetFileName(library)], library);
        }

        File.Copy(Path.Combine(AppContext.BaseDirectory, "qcstream.runtimeconfig.json"),
            folder["example.runtimeconfig.json"]);
        Assert.Matches(expected, Dotnet(folder["example.dll"]));
    }

    [Fact]
    public void The_queries_run_and_the_schemas_and_fields_are_as_the_manual_says()
    {
        using var folder = new TempFolder();
        var settings = new RunSettings
        {
            Inputs = [Path.Combine(Repository.Root, "data/sample.txt")],
            Output = folder["sample"],
            Search = new() { MaxSteps = 50_000 },
        };
        string json = new RunJob(settings).Run().Record.ToJson(), page = Page("docs/output.md");

        string[] queries = Blocks("docs/output.md", "sql");
        Assert.NotEmpty(queries);
        Assert.All(queries, query => Assert.NotEmpty(DuckDb.Query(query.Replace("results/sample", folder["sample"]))));
        Assert.All(["communities.parquet", "members.parquet", "vertices.parquet"], table => Assert.Equal(
            Regex.Matches(page.Split($"### {table}")[1].Split("##")[0], @"^\| `(\w+)` \| (\w+)", RegexOptions.Multiline)
                .Select(row => $"{row.Groups[1]} {row.Groups[2].Value.Replace("text", "BYTE_ARRAY")}"),
            DuckDb.Lines(
                $"select name, type from parquet_schema('{folder["sample"]}/{table}') where type is not null")));
        Assert.All(
            JsonDocument.Parse(json).RootElement.EnumerateObject(), field => Assert.Contains($"`{field.Name}`", page));
    }

    private static string Page(string name) => File.ReadAllText(Path.Combine(Repository.Root, name));

    private static string[] Blocks(string page, string language) =>
        [.. Regex.Matches(Page(page), $"```{language}\n(.*?)```", RegexOptions.Singleline).Select(
            match => match.Groups[1].Value)];
}
