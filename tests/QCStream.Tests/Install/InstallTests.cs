using System.IO.Compression;
using System.Text.Json;

namespace QCStream.Tests.Install;

/// <summary>Packs the checkout, and uses both packages outside it as a user would.</summary>
public sealed class InstallTests(LocalFeed feed) : IClassFixture<LocalFeed>
{
    private static readonly string Sample = Path.Combine(Repository.Root, "data", "sample.txt");

    private static int LargestPlanted =>
        File.ReadLines(Path.Combine(Repository.Root, "data", "sample-truth.txt")).First().Split(' ').Length;

    [Fact]
    public void The_tool_installs_and_runs_the_main_job()
    {
        feed.Dotnet("tool", "install", "QCStream.Cli", "--tool-path", "tools");
        var start = CliProcess.StartInfo("run", Sample, "--model", "degree", "--json");
        (start.FileName, start.WorkingDirectory) = (feed.Folder["tools/qcstream"], feed.Folder.Root);

        using var run = JsonDocument.Parse(CliProcess.Run(start).Succeeded().Out);

        Assert.Equal(LargestPlanted, run.RootElement.GetProperty("best").GetProperty("size").GetInt32());
        Assert.Contains("function showAnswer", File.ReadAllText(feed.Folder["results/sample/report.html"]));
    }

    [Fact]
    public void There_are_two_packages_and_the_tool_is_for_any_platform()
    {
        string[] packages = Directory.GetFiles(feed.Folder["feed"]);
        using var tool = ZipFile.OpenRead(Assert.Single(packages, path => path.Contains("QCStream.Cli")));

        Assert.Equal(2, packages.Length);
        Assert.NotNull(tool.GetEntry("tools/net10.0/any/qcstream.dll"));
    }

    [Fact]
    public void Both_packages_have_the_notices_and_the_tool_has_those_of_dotnet_too() => Assert.All(
        Directory.GetFiles(feed.Folder["feed"]), path =>
        {
            using var package = ZipFile.OpenRead(path);
            Assert.NotNull(package.GetEntry(NoticeTests.Notices));
            Assert.Equal(path.Contains("QCStream.Cli"), package.Entries.Any(file => file.Name == NoticeTests.OfDotnet));
        });

    [Fact]
    public void A_new_program_uses_the_library()
    {
        Directory.CreateDirectory(feed.Folder["app"]);
        feed.Folder.Write("app/app.csproj", """
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework></PropertyGroup>
              <ItemGroup><PackageReference Include="QCStream" Version="*" /></ItemGroup>
            </Project>
            """);
        feed.Folder.Write("app/Program.cs", """
            using var graph = QCStream.Graph.Open(args[0]);
            var result = graph.Search(new() { Model = QCStream.CommunityModel.Degree });
            System.Console.WriteLine(result.Communities[0].Size);
            """);

        string printed = feed.Dotnet("run", "--project", "app", "--disable-build-servers", "--", Sample);

        Assert.Equal($"{LargestPlanted}", printed.Trim());
    }
}
