using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace QCStream.Tests.Architecture;

/// <summary>
/// A layer may use only those before it, and the folders inside it form no cycle. docs/architecture.md shows the order.
/// </summary>
public sealed partial class LayerTests
{
    private const string Api = "Api", Doors = "the doors";

    private static readonly string[] Order =
    [
        Api, "Runtime", "Storage", "Graphs", "Models", "Generation", "Ingest",
        "Search.Peeling", "Search.Reduction", "Search.Partitioning", "Search.Seeding", "Search.Solvers",
        "Search.Proofs", "Search.Queries",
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

    private static readonly List<(IType From, IType To)> Uses =
    [
        .. new ArchLoader().LoadAssemblies(typeof(Graph).Assembly).Build().Types.Where(IsOurs)
            .SelectMany(type => type.Dependencies
                .SelectMany(use => use.TargetGenericArguments.Select(argument => argument.Type).Append(use.Target))
                .Where(IsOurs)
                .Select(target => (From: type, To: target)))
            .Distinct(),
    ];

    [Fact]
    public void No_type_depends_on_a_later_layer()
    {
        Assert.Contains(Uses, use => LayerOf(use.From) == "Runs" && LayerOf(use.To) == "Ingest");
        AssertNone([.. Uses.Where(use => !MayUse(LayerOf(use.From), LayerOf(use.To)))
            .Select(use => $"{use.From.FullName} uses {use.To.FullName}")]);
    }

    /// <summary>Constants and some lambdas leave no trace in compiled types, but need an import.</summary>
    [Fact]
    public void No_file_imports_a_later_layer_or_lies_outside_its_namespace()
    {
        List<string> faults = [];
        foreach (var (name, folder, text) in Sources())
        {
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

    [Fact]
    public void The_folders_of_a_layer_form_no_cycle()
    {
        var uses = Uses.Select(use => new FolderUse(FolderOf(use.From), FolderOf(use.To), use.From.Name, use.To.Name))
            .Concat(UsesInSources())
            .Where(use => use is { From: not "", To: not "" } && LayerOf(use.From) == LayerOf(use.To))
            .ToList();

        Assert.Contains(uses, use => use is { From: "Ingest", To: "Ingest.Formats" });
        AssertNone([.. OnCycles(uses).Select(use => $"{use.From} uses {use.To}: {use.User} names {use.Used}")]);
    }

    [Theory]
    [InlineData("A>B B>C A>C A>A", "")]
    [InlineData("A>A.B A.B>A A>C", "A>A.B A.B>A")]
    [InlineData("A>B B>C C>A C>D E>A", "A>B B>C C>A")]
    public void Exactly_the_uses_on_a_cycle_are_refused(string uses, string refused) => Assert.Equal(
        refused,
        string.Join(' ', OnCycles([.. uses.Split(' ').Select(use => use.Split('>'))
            .Select(ends => new FolderUse(ends[0], ends[1], "", ""))]).Select(use => $"{use.From}>{use.To}")));

    /// <summary>One use for each pair of folders whose second leads back to the first.</summary>
    private static IEnumerable<FolderUse> OnCycles(List<FolderUse> uses)
    {
        List<FolderUse> pairs = [.. uses.Where(use => use.From != use.To).DistinctBy(use => (use.From, use.To))];
        bool Reaches(string from, string goal, HashSet<string> seen) => from == goal
            || (seen.Add(from) && pairs.Exists(use => use.From == from && Reaches(use.To, goal, seen)));
        return pairs.Where(use => Reaches(use.To, use.From, []));
    }

    /// <summary>
    /// What compiled types may not show, such as a constant. A file imports its folder, unless that lies above its own:
    /// then the name of a type before a dot tells.
    /// </summary>
    private static IEnumerable<FolderUse> UsesInSources()
    {
        var sources = Sources().ToList();
        var types = sources.SelectMany(file => Declaration().Matches(file.Text)
            .Select(match => (file.Folder, Name: match.Groups[1].Value))).ToList();
        return sources.SelectMany(file => Import().Matches(file.Text).Select(match => match.Groups[1].Value)
            .Select(import => new FolderUse(
                file.Folder, types.Find(type => $"{type.Folder}.{type.Name}" == import).Folder ?? import, file.Name,
                import))
            .Concat(types
                .Where(type => file.Folder.StartsWith($"{type.Folder}.", StringComparison.Ordinal)
                    && Regex.IsMatch(file.Text, $@"(?m)^(?!\s*//).*(?<![\w.]){type.Name}\.[A-Z]"))
                .Select(type => new FolderUse(file.Folder, type.Folder, file.Name, type.Name))));
    }

    private static IEnumerable<(string Name, string Folder, string Text)> Sources() =>
        from file in Directory.GetFiles(Library, "*.cs", SearchOption.AllDirectories)
        let name = Path.GetRelativePath(Library, file)
        let folder = Path.GetDirectoryName(name).Replace(Path.DirectorySeparatorChar, '.')
        where folder.Split('.')[0] is not ("obj" or "bin")
        select (name, folder, File.ReadAllText(file));

    private static string FolderOf(IType type) => type.Namespace.FullName["QCStream".Length..].TrimStart('.');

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

    /// <summary>A type or file of one folder names a type of another. A parent folder is a folder like any.</summary>
    private sealed record FolderUse(string From, string To, string User, string Used);
}
