namespace QCStream.Tests.Ingest;

/// <summary>Writes random graphs as tables, lists and SIF, under any file name, and expects the edges back.</summary>
public sealed class GeneratedTableTests
{
    private const int Seeds = 120;

    private static readonly Func<int, string>[] Ids =
        [v => $"{v}", v => $"{(v * 7919) + 10_000_000}", v => $"n{v}", v => $"GO:{v:0000}", v => $"Ann{v % 7} Lee{v}"];

    private static readonly (string Name, Func<Random, int, string> Cell)[] Leading =
    [
        ("ACTIONID", (_, row) => $"{row}"), ("hash", (random, _) => $"k{random.NextInt64():x16}{random.Next():x8}"),
        ("day", (_, row) => $"2024-01-{1 + (row / 50):00}"), ("at", (_, row) => $"{1_700_000_000 + (row / 2 * 20)}"),
    ];

    private static readonly (string Name, Func<Random, int, string> Cell)[] Trailing =
    [
        ("weight", (random, _) => $"{random.Next(1, 10)}"), ("score", (random, _) => $"0.{random.Next(1, 999)}"),
        ("kind", (random, _) => random.Next(2) == 0 ? "knows" : "likes"),
        ("year", (random, _) => $"{random.Next(1990, 2020)}"),
    ];

    private static readonly (string, string)[] Ends =
        [("source", "target"), ("gene_a", "gene_b"), ("payer", "payee"), ("user", "friend"), ("from_acct", "to_acct")];

    private static readonly string[] Names = ["g.txt", "g.csv", "g.sif", "g.adjlist"];

    [Fact]
    public void The_ends_of_a_table_are_found_among_its_other_columns() => Check((random, edges) =>
    {
        bool hasHeader = random.Next(2) == 0;
        var before = random.GetItems(Leading, hasHeader ? random.Next(2) : 0);
        var after = random.GetItems(Trailing, random.Next(3)).Distinct().ToArray();
        var (source, target) = Ends[random.Next(Ends.Length)];
        string[] header =
            [.. before.Select(column => column.Name), source, target, .. after.Select(column => column.Name)];
        var rows = edges.Select((edge, row) => (string[])[.. before.Select(column => column.Cell(random, row)),
            edge.U, edge.V, .. after.Select(column => column.Cell(random, row))]);
        return (Names[random.Next(Names.Length)], hasHeader ? rows.Prepend(header) : rows);
    });

    [Fact]
    public void Adjacency_lists_are_read_with_or_without_their_name() => Check((random, edges) => (
        random.Next(2) == 0 ? "g.adjlist" : "g.txt",
        edges.Concat(edges.Select(edge => (U: edge.V, V: edge.U))).GroupBy(edge => edge.U, edge => edge.V)
            .Select(list => (string[])[list.Key, .. list])));

    [Fact]
    public void SIF_is_read_with_several_targets_or_a_score() => Check((random, edges) => ("g.sif", random.Next(2) == 0
        ? edges.GroupBy(edge => edge.U, edge => edge.V).Select(list => (string[])[list.Key, "pp", .. list])
        : edges.Select(edge =>
            (string[])[edge.U, random.Next(2) == 0 ? "pp" : "pd", edge.V, $"0.{random.Next(1, 99)}"])));

    private static void Check(
        Func<Random, (string U, string V)[], (string Name, IEnumerable<string[]> Rows)> write)
    {
        static string Key((string U, string V) edge) => string.Join('~', new[] { edge.U, edge.V }.Order());
        for (int seed = 0; seed < Seeds; seed++)
        {
            var random = new Random(seed);
            int vertices = seed % 6 == 0 ? 200 : 30;
            Func<int, string> id = Ids[random.Next(Ids.Length)];
            var edges = TestGraph.Random(vertices, 5.0 / vertices, seed).Edges
                .Select(edge => (U: id(edge.U), V: id(edge.V))).ToArray();
            if (random.Next(2) == 0)
            {
                edges = [.. edges.Select(edge => random.Next(2) == 0 ? edge : (edge.V, edge.U))];
                random.Shuffle(edges);
            }

            char separator = "\t,;| "[random.Next(id(0).Contains(' ') ? 4 : 5)];
            var (name, rows) = write(random, edges);
            string text = string.Join('\n', rows.Select(row => string.Join(separator, row)));
            Assert.True(
                edges.Select(Key).ToHashSet().SetEquals(Loaded.Text(text, name).Pairs.Select(Key)),
                $"seed {seed}, {name}:\n{text}");
        }
    }
}
