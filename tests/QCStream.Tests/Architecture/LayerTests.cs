using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace QCStream.Tests.Architecture;

/// <summary>A layer may use only those before it. docs/architecture.md shows the order.</summary>
public sealed partial class LayerTests
{
    private const string Api = "Api", Doors = "the doors";

    private static readonly string[] Order =
    [
        Api, "Runtime", "Storage", "Graphs", "Models", "Generation", "Ingest",
        "Search.Peeling", "Search.Seeding", "Search.Reduction", "Search.Partitioning", "Search.Solvers",
        "Search.Merging", "Search.Proofs", "Search.Queries",
        "Runs", Doors,
    ];

    private static readonly string Library = Path.Combine(Repository.Root, "src", "QCStream");

    // Api and the doors share the public namespace, so their folders tell them apart.
    private static readonly HashSet<string> ApiTypes =
    [
        .. Directory.GetFiles(Path.Combine(Library, Api), "*.cs", SearchOption.AllDirectories)
            .SelectMany(file => Declaration().Matches(File.ReadAllText(file)))
            .Select(match => match.Groups[1].Value),
    ];

    [Fact]
    public void No_type_depends_on_a_later_layer()
    {
        var compiled = new ArchLoader().LoadAssemblies(typeof(Graph).Assembly).Build();
        var uses = compiled.Types.Where(IsOurs)
            .SelectMany(type => type.Dependencies
                .SelectMany(use => use.TargetGenericArguments.Select(argument => argument.Type).Append(use.Target))
                .Where(IsOurs)
                .Select(target => (From: type, To: target)))
            .Distinct().ToList();

        Assert.Contains(uses, use => LayerOf(use.From) == "Runs" && LayerOf(use.To) == "Ingest");
        AssertNone([.. uses.Where(use => !MayUse(LayerOf(use.From), LayerOf(use.To)))
            .Select(use => $"{use.From.FullName} uses {use.To.FullName}")]);
    }

    /// <summary>Constants and the bodies of some lambdas leave no trace in compiled types, but need an import.</summary>
    [Fact]
    public void No_file_imports_a_later_layer_or_lies_outside_its_namespace()
    {
        List<string> faults = [];
        foreach (string file in Directory.GetFiles(Library, "*.cs", SearchOption.AllDirectories))
        {
            string name = Path.GetRelativePath(Library, file), text = File.ReadAllText(file);
            string folder = Path.GetDirectoryName(name).Replace(Path.DirectorySeparatorChar, '.');
            if (folder.Split('.')[0] is "obj" or "bin")
            {
                continue;
            }

            string layer = folder == "" ? Doors : LayerOf(folder);
            if (!text.Contains(layer is Api or Doors ? "namespace QCStream;" : $"namespace QCStream.{folder};"))
            {
                faults.Add($"{name} is not in the namespace of its folder");
            }

            faults.AddRange(Import().Matches(text).Select(match => match.Groups[1].Value)
                .Where(import => !MayUse(layer, LayerOf(import))).Select(import => $"{name} imports {import}"));
        }

        AssertNone(faults);
    }

    [Theory]
    [InlineData("Ingest", "Runs")]
    [InlineData("Runs", Doors)]
    [InlineData(Api, "Runtime")]
    [InlineData("Search.Seeding", "Search.Proofs")]
    [InlineData("Search.Queries", "Ingest")]
    [InlineData("Search.Peeling", "Storage")]
    public void The_rule_refuses(string from, string to) => Assert.False(MayUse(from, to));

    private static void AssertNone(List<string> faults) => Assert.True(faults.Count == 0, string.Join('\n', faults));

    /// <summary>The search also knows nothing of files, although their layers come before it.</summary>
    private static bool MayUse(string from, string to) =>
        Array.IndexOf(Order, to) <= Array.IndexOf(Order, from)
        && !(from.StartsWith("Search.", StringComparison.Ordinal) && to is "Ingest" or "Storage");

    private static bool IsOurs(IType type) =>
        type is not GenericParameter && type.Namespace?.FullName.Split('.')[0] == "QCStream";

    private static string LayerOf(IType type) => type.Namespace.FullName == "QCStream"
        ? ApiTypes.Contains(type.FullName.Split('.', '+', '`')[1]) ? Api : Doors
        : LayerOf(type.Namespace.FullName["QCStream.".Length..]);

    private static string LayerOf(string folder) =>
        Order.SingleOrDefault(layer => $"{folder}.".StartsWith($"{layer}.", StringComparison.Ordinal))
        ?? throw new InvalidOperationException($"{folder} has no place in the order of layers.");

    [GeneratedRegex(@"(?m)^(?:public|internal)[a-z ]* (?:class|struct|record|enum|interface) ([A-Z]\w+)")]
    private static partial Regex Declaration();

    [GeneratedRegex(@"^using (?:static |\w+ = )?QCStream\.([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Import();
}
