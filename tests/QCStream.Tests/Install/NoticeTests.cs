using System.IO.Enumeration;
using System.Text.Json.Nodes;

namespace QCStream.Tests.Install;

/// <summary>The licences of the code that the program holds ask for their texts to go with it.</summary>
public class NoticeTests
{
    public const string Notices = "THIRD-PARTY-NOTICES.txt", OfDotnet = "THIRD-PARTY-NOTICES-DOTNET.txt";

    private static readonly string Source = Path.Combine(Repository.Root, Notices);

    [Fact]
    public void Every_package_that_the_program_ships_has_a_notice_and_no_other_has()
    {
        const string Mark = "Packages: ";
        string[] covered =
        [
            .. File.ReadLines(Source).Where(line => line.StartsWith(Mark, StringComparison.Ordinal))
                .SelectMany(line => line[Mark.Length..].Split(", ")),
        ];
        var manifest = JsonNode.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "qcstream.deps.json")));
        string[] shipped =
        [
            .. manifest["libraries"].AsObject().Where(library => (string)library.Value["type"] == "package")
                .Select(library => library.Key.Split('/')[0]),
        ];

        Assert.Contains("Parquet.Net", shipped);
        Assert.DoesNotContain(shipped, package => !covered.Any(pattern => Covers(pattern, package)));
        Assert.DoesNotContain(covered, pattern => !shipped.Any(package => Covers(pattern, package)));
    }

    [SkippableFact]
    [Trait("Category", "Native")]
    public void The_notices_lie_beside_the_published_program()
    {
        Skip.If(Published.NativeProgram is null, "No program was published.");
        string Beside(string name) =>
            File.ReadAllText(Path.Combine(Path.GetDirectoryName(Published.NativeProgram), name));

        Assert.Equal(File.ReadAllText(Source), Beside(Notices));
        Assert.Contains("License notice for", Beside(OfDotnet));
        Assert.Contains("The QCStream authors", Beside("LICENSE"));
    }

    private static bool Covers(string pattern, string package) =>
        FileSystemName.MatchesSimpleExpression(pattern, package);
}
