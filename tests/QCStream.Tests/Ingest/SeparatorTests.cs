using QCStream.Ingest;
using QCStream.Runtime;

namespace QCStream.Tests.Ingest;

/// <summary>Marks and blanks within the cells of a table, and empty cells, must not change its graph.</summary>
public sealed class SeparatorTests
{
    private static readonly Dictionary<string, Func<Random, int, string>> Fillers = new()
    {
        ["Id"] = (_, row) => $"{row}",
        ["Label"] = (_, _) => "",
        ["Rare"] = (random, _) => random.Next(10) == 0 ? $"{random.Next(50)}" : "",
        ["Mostly"] = (random, _) => random.Next(10) == 0 ? "" : $"{random.Next(50)}",
        ["Street"] = (random, _) => $"{random.Next(200)} Main St",
        ["Day of year"] = (random, _) => $"2020 {random.Next(366)}",
        ["Phone"] = (random, _) => $"0{random.Next(99)} {random.Next(999)} {random.Next(999)}",
        ["When"] = (random, _) => $"2020-01-{random.Next(10, 28)} 10:{random.Next(10, 60)}:00",
        ["Amount"] = (random, _) => $"{random.Next(99)}.{random.Next(99)}",
        ["Betrag"] = (random, _) => $"{random.Next(99)},{random.Next(99)}",
        ["Tags"] = (random, _) => $"{random.Next(9)};{random.Next(9)};{random.Next(9)}",
        ["Papers"] = (random, _) => string.Join('|', Enumerable.Range(0, random.Next(1, 4)).Select(_ => random.Next())),
        ["Pair"] = (random, _) => $"{random.Next(99)}, {random.Next(99)}, x",
        ["Place"] = (random, _) => $"({random.Next(99)}, {random.Next(99)})",
        ["Note"] = (random, _) => random.Next(3) == 0 ? "said \"no\", twice" : "plain words here",
        ["Scope"] = (random, _) => $"{random.Next(9)}::{random.Next(9)}",
        ["Json"] = (random, _) => $"{{\"w\": {random.Next(1, 9)}}}",
        ["Path"] = (random, _) => random.Next(2) == 0 ? @"C:\a,b\" : @"C:\dir\",
        ["Size"] = (random, _) => $"{random.Next(9)}\" disk",
        ["Body"] = (random, _) => random.Next(4) == 0 ? "one\n1 2\n\nthree" : "short",
        ["Zero"] = (_, _) => "0",
        ["Flag"] = (random, _) => $"{random.Next(2)}",
        ["List"] = (random, _) => $"[{random.Next(80)}, {random.Next(80)}]",
        ["Letter"] = (random, _) => random.Next(2) == 0 ? "e" : "v",
        ["Colon"] = (_, row) => $"{row}:",
        ["Dash"] = (_, _) => "--",
        ["Gone"] = (_, _) => "NA",
    };

    private static readonly Func<int, string>[] Ids =
    [
        v => $"{v}", v => $"{v * 123_456_789_123L}", v => $"v{v}", v => $"Name{v % 9} Family{v / 9}",
        v => $"10.0.{v % 7}.{v}", v => $"Lee{v}, A", v => $"0{v % 9} {v} 55", v => $"{v} High St", v => $"GO:{v:0000}",
    ];

    public static TheoryData<char> Separators => ['\t', ',', ';', '|'];

    [Theory]
    [MemberData(nameof(Separators))]
    public void Named_ends_are_read_whatever_stands_beside_them(char separator)
    {
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            List<string> names = SomeFillers(random);
            int place = random.Next(names.Count + 1);
            names.Insert(place, "source");
            names.Insert(random.Next(place + 1, names.Count + 1), "target");
            var (rows, expected) = Table(random, names, separator, seed % 10 == 0 ? 400 : 12);
            string text = $"{Line(names, separator)}\n{rows}";
            Assert.True(Loaded.Text(text).Fingerprint == expected, text);
        }
    }

    /// <summary>A short table may share too few ids to tell, and then gets a notice.</summary>
    [Theory]
    [MemberData(nameof(Separators))]
    public void Without_a_header_the_ids_tell_the_separator(char separator)
    {
        for (int seed = 0; seed < 200; seed++)
        {
            var random = new Random(seed);
            bool isLong = seed % 2 == 0;
            List<string> names = ["source", "target", .. SomeFillers(random).Where(name => name != "Body")];
            var (text, expected) = Table(random, names, separator, isLong ? 100 : 12);
            Loaded loaded = Loaded.Text(text);
            Assert.True(loaded.Fingerprint == expected || (!isLong && loaded.Notices.Count > 0), text);
        }
    }

    [Theory]
    [InlineData("Nr\tNotiz\tZahler\tKunde\n1\t\t11\t12\n2\t\t12\t13\n3\t\t13\t11\n4\t\t11\t14\n", "3,4")]
    [InlineData("1\t\t11\t12\n2\t7\t12\t13\n3\t\t13\t11\n4\t\t11\t14\n", "3,4")]
    [InlineData("11\t\t12\n12\t\t13\n13\t\t11\n11\t\t14\n", "1,2")]
    [InlineData("11\t\t12\n12\t13\n13\t\t11\n11\t\t14\n", "1,2")]
    [InlineData("From Node\t\tTo Node\n11\t\t12\n12\t\t13\n13\t\t11\n11\t\t14\n", "1,2")]
    [InlineData("11 12\t11 13\n12 13\t11 12\n13 11\t12 13\n11 14\t13 11\n", "1,2")]
    [InlineData("Weights, rounded\n11 12 0,5\n12 13 0,5\n13 11 1,5\n11 14 2,5\n", "1,2")]
    public void Empty_cells_are_columns_but_padding_is_none(string text, string columns) => Assert.Equal(
        "11~12 11~13 11~14 12~13", Loaded.Text(text, options: Loaded.Options($"columns={columns}")).Edges);

    [Theory]
    [InlineData("", "{0}, {1}, 0.5")]
    [InlineData("", "sp|P{0}|X sp|P{1}|X 0.5")]
    [InlineData("", "v{0} v{1} 0.5 {{'colour': 3, 'k': 2}}")]
    [InlineData("Node A, Node B, Day\n", "{0}, {1}, Jan 5")]
    [InlineData("Node A  Node B  Weight\n", "{0}  {1}  7")]
    [InlineData("\tNode A\tNode B\n", "\t{0}\t{1}")]
    [InlineData("Export; all; rows\n\n", "{0},{1},a;b;c")]
    public void The_first_two_ids_stay_the_ends(string top, string row)
    {
        (int U, int V)[] edges = [(1, 2), (2, 3), (3, 1), (1, 4), (4, 2), (5, 1), (3, 5), (6, 2)];
        var rows = edges.Select(edge => string.Format(null, row, edge.U, edge.V));
        Loaded loaded = Loaded.Text(top + string.Join('\n', rows));
        Assert.Equal((6, edges.Length), (loaded.Ids.Length, loaded.Pairs.Length));
    }

    [Fact]
    public void Names_that_hold_commas_are_no_lists_of_neighbours()
    {
        static string Name(int v) => v % 3 == 0 ? $"Lee{v}, A" : v % 3 == 1 ? $"Kim{v}" : $"Roy{v}, B, Jr";
        var random = new Random(3);
        var rows = Enumerable.Range(0, 30).Select(v => $"{Name(v)}\t{Name(30 + random.Next(1000))}");
        Assert.Equal(30, Loaded.Text(string.Join('\n', rows.Prepend("from\tto"))).Pairs.Length);
    }

    [Fact]
    public void Adjacency_lists_keep_ids_that_hold_a_bar()
    {
        int[][] lists = [[1, 2, 3, 4], [2, 3, 5], [3, 4, 5], [4, 5], [5, 6], [6, 1]];
        string text = string.Join('\n', lists.Select(list => string.Join(' ', list.Select(v => $"sp|P{v}|X"))));
        Loaded loaded = Loaded.Text(text, options: Loaded.Options("format=adjlist"));
        Assert.Equal((6, 10), (loaded.Ids.Length, loaded.Pairs.Length));
    }

    [Fact]
    public void Two_separators_that_fit_alike_get_a_notice_whose_remedy_works()
    {
        const string Text = "Lee, A|Kim, B\nRoy, C|Fox, D\nAli, E|Day, F\n";
        Assert.Contains("sep=|", Assert.Single(Loaded.Text(Text).Notices));
        Assert.Contains("Lee, A", Loaded.Text($"sep=|\n{Text}").Ids);
        Assert.Empty(Loaded.Text(Text.Replace('|', ';')).Notices);
    }

    [Fact]
    public void A_row_that_another_column_turns_into_a_comment_gets_a_notice() => Assert.Contains(
        Loaded.Text("order,source,target\nA1,1,2\n#2,2,3\nA3,3,1\n").Notices,
        notice => notice.Contains("skipped 1 lines", StringComparison.Ordinal));

    [Fact]
    public void Lists_under_the_name_of_an_end_are_still_refused() => Assert.Contains(
        "adjacency lists",
        Loaded.Error(() => Loaded.Text("source,target,year\n1,\"[2, 3]\",2020\n2,\"[1]\",2020\n3,\"[1, 4]\",2021\n")));

    private static List<string> SomeFillers(Random random) =>
        [.. random.GetItems([.. Fillers.Keys], random.Next(4)).Distinct()];

    private static string Line(IEnumerable<string> cells, char separator) => string.Join(separator, cells.Select(cell =>
        cell.IndexOfAny([separator, '"', '\n']) >= 0 ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell));

    /// <summary>The fingerprint is that of the same edges given in memory.</summary>
    private static (string Rows, string Fingerprint) Table(Random random, List<string> names, char separator, int count)
    {
        Func<int, string> id = Ids[random.Next(Ids.Length)];
        (string U, string V)[] edges =
            [.. Enumerable.Range(0, count).Select(_ => (id(random.Next(80)), id(random.Next(80))))];
        string rows = string.Concat(edges.Select((edge, row) => Line(names.Select(name =>
            name == "source" ? edge.U : name == "target" ? edge.V : Fillers[name](random, row)), separator) + "\n"));
        using var workspace = new Workspace(1);
        return (rows, Loaded.Of(long.TryParse(edges[0].U, out _)
            ? GraphLoader.FromEdges(edges.Select(edge => (long.Parse(edge.U), long.Parse(edge.V))), workspace)
            : GraphLoader.FromEdges(edges, workspace)).Fingerprint);
    }
}
