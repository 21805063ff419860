using System.Text;

namespace QCStream.Tests.Ingest;

/// <summary>Tables of integers whose first rows look like any edge list.</summary>
public sealed class RowSampleTests
{
    private const int Vertices = 3000, Rows = 12_000;

    /// <summary>The time runs up to a tenth of the ids, to as many, or beyond them.</summary>
    [Theory]
    [InlineData(Vertices / 10, 1)]
    [InlineData(Vertices, 3)]
    [InlineData(3 * Vertices, 1)]
    public void A_time_among_the_ids_gets_a_notice_with_the_columns_to_take(int last, int skew)
    {
        string[] lines = [.. Edges(skew).Select((edge, row) => $"{(long)row * last / Rows} {edge.U} {edge.V}")];
        Assert.Contains("--columns 2,3", Assert.Single(Read(lines).Notices));
        Assert.Empty(Read(lines, "columns=2,3").Notices);
    }

    /// <summary>The sources are far more often low than the targets, as in a directed graph.</summary>
    [Theory]
    [InlineData("{0} {2} {1}", "1,3")]
    [InlineData("{2} {0} {1}", "2,3")]
    public void A_numbered_relation_gets_a_notice_with_the_columns_to_take(string row, string columns)
    {
        var random = new Random(5);
        var lines = Enumerable.Range(0, Rows).Select(_ => string.Format(
            null, row, Draw(random, Vertices, skew: 3), Draw(random, Vertices, skew: 1), random.Next(20)));
        Assert.Contains($"--columns {columns}", Assert.Single(Read(lines).Notices));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void The_same_values_behind_the_ids_get_none(int skew)
    {
        var random = new Random(skew);
        (int U, int V)[] edges = Edges(skew);
        var sorted = edges.Select(edge => (U: Math.Min(edge.U, edge.V), V: Math.Max(edge.U, edge.V))).Order();
        foreach (var list in new[] { edges, [.. sorted] })
        {
            Assert.Empty(Read(list.Select((edge, row) => $"{edge.U} {edge.V} {1 + (row / 4)}")).Notices);
            Assert.Empty(Read(list.Select(edge => $"{edge.U} {edge.V} {random.Next(1, Vertices)}")).Notices);
        }
    }

    [Theory]
    [InlineData(943, 1682, "{0}\t{1}\t4\t881250949")]
    [InlineData(2000, 1200, "{0}::{1}::4::978300760")]
    [InlineData(60, 900, "{0} {1}")]
    public void Ratings_without_a_header_get_a_notice_in_any_order(int users, int films, string row)
    {
        var random = new Random(users);
        (int User, int Film)[] ratings = [.. Enumerable.Range(0, Rows)
            .Select(_ => (random.Next(1, users), Draw(random, films, skew: 2))).Distinct()];
        foreach (var list in new[] { ratings, [.. ratings.Order()] })
        {
            string[] lines = [.. list.Select(rating => string.Format(null, row, rating.User, rating.Film))];
            Assert.Contains("--bipartite", Assert.Single(Read(lines).Notices));
            Assert.Empty(Read(lines, "bipartite").Notices);
        }
    }

    /// <summary>Only the vertices that a crawl has visited are sources. They have no loop, or all have one.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_crawl_is_one_kind_of_vertex(bool hasLoops)
    {
        const int Visited = 500;
        var edges = Edges(skew: 1).Select(edge => (U: edge.U % Visited, edge.V)).Where(edge => edge.U != edge.V)
            .Concat(Enumerable.Range(0, hasLoops ? Visited : 0).Select(vertex => (U: vertex, V: vertex)));
        Assert.Empty(Read(edges.Order().Select(edge => $"{edge.U}\t{edge.V}")).Notices);
    }

    [Fact]
    public void Names_of_two_roles_get_no_notice_where_no_vertex_meets_itself() => Assert.Single(
        Read(Edges(skew: 3).Select(edge => $"{edge.U},{edge.V}").Prepend("winner,loser")).Notices);

    [Fact]
    public void The_notice_is_the_same_for_parts_and_for_a_stream()
    {
        byte[][] parts = [.. Edges(skew: 1).Select((edge, row) => $"{row / 40} {edge.U} {edge.V}\n").Chunk(Rows / 3)
            .Select(lines => Encoding.ASCII.GetBytes(string.Concat(lines)))];
        using var folder = new TempFolder();
        string[] paths = [.. parts.Select((_, part) => folder[$"part-{part}"])];
        Array.ForEach([.. paths.Zip(parts)], part => File.WriteAllBytes(part.First, part.Second));
        Assert.Contains("--columns 2,3", Assert.Single(Loaded.Files(paths).Notices));
        byte[] packed = Writers.Containers["gz"]([.. parts.SelectMany(part => part)]);
        Assert.Contains("--columns 2,3", Assert.Single(Loaded.Bytes(packed, chunk: 64).Notices));
    }

    /// <summary>The greater the skew, the more often a low number.</summary>
    private static int Draw(Random random, int count, int skew) =>
        1 + (int)(count * Math.Pow(random.NextDouble(), skew));

    /// <summary>Without loops, and with the hubs anywhere among the ids.</summary>
    private static (int U, int V)[] Edges(int skew)
    {
        var random = new Random(skew);
        int Next() => Draw(random, Vertices, skew) * 1009 % Vertices;
        return [.. Enumerable.Range(0, Rows).Select(_ => (U: Next(), V: Next())).Where(edge => edge.U != edge.V)];
    }

    private static Loaded Read(IEnumerable<string> lines, string flags = "") =>
        Loaded.Text(string.Join('\n', lines), options: Loaded.Options(flags));
}
