using System.Text;
using System.Text.RegularExpressions;

namespace QCStream.Tests.Ingest;

/// <summary>One small graph in the layouts that a file's name, or its first two fields, would get wrong.</summary>
public sealed class LayoutTests
{
    private const string Path = "a~b b~c c~d";

    [Theory]
    [InlineData("g.sif", "a\tb\t0.5\nb\tc\t0.25\nc\td\t1.5\n")]
    [InlineData("g.sif", "a b 3\nb c 1\nc d 3\n")]
    [InlineData("g.sif", "a b pp\nb c pp\nc d pd\n")]
    [InlineData("g.sif", "source,target,kind\na,b,x\nb,c,x\nc,d,x\n")]
    [InlineData("g.sif", "a pp b 0.5\nb pp c 0.7\nc pd d 0.1\n")]
    [InlineData("g.sif", "a\tpp\tb\tKEGG\nb\tpp\tc\tKEGG\nc\tpp\td\tReactome\n")]
    [InlineData("g.sif", "# made by hand\na 1 b\nb -1 c\nc 1 d\n")]
    [InlineData("g.sif", "a\tpp\tb\nb\tpp\tc\nc\tpp\td\n\nNODE\tKIND\tNAME\na\tgene\tAlpha\n")]
    [InlineData("g.txt", "PARTICIPANT_A\tTYPE\tPARTICIPANT_B\r\na\tpp\tb\r\nb\tpp\tc\r\nc\tpp\td\r\n\r\n"
        + "PARTICIPANT\tPARTICIPANT_TYPE\tPARTICIPANT_NAME\r\na\tProtein\tAlpha\r\n")]
    [InlineData("g.adjlist", "a b 0.5\nb c 0.25\nc d 1.5\n")]
    [InlineData("g.adjlist", "a;b;knows\nb;c;knows\nc;d;knows\n")]
    [InlineData("g.adjlist", "node\tneighbors\na\tb\nb\ta\tc\nc\tb\td\nd\tc\n")]
    [InlineData("g.csv", "Name,Friend 1,Friend 2\na,b,\nb,a,c\nc,b,d\nd,,\n")]
    [InlineData("g.txt", "b a c\nc d\n")]
    [InlineData("g.csv", "regulator,target,source\na,b,ChIP\nb,c,ChIP\nc,d,text mining\n")]
    [InlineData("g.csv", ",a,b,c,d\na,0,2,inf,inf\nb,2,0,7,inf\nc,inf,7,0,1\nd,inf,inf,1,0\n")]
    [InlineData("g.csv", ",a,b,c,d\na,0,2,-1,-1\nb,2,0,7,-1\nc,-1,7,0,1\nd,-1,-1,1,0\n")]
    [InlineData("g.csv", ",a,b,c,d\na,0,-1,0,0\nb,-1,0,1,0\nc,0,1,0,1\nd,0,0,1,0\n")]
    [InlineData("g.csv", ",a,b,c,d\na,0\nb,1,0\nc,0,1,0\nd,0,0,1,0\n")]
    [InlineData("g.txt", "a b c d\na 0 1 0 0\nb 0 1 0\nc 0 1\nd 0\n")]
    [InlineData("g.txt", "4\na\nb 0.5\nc 0 0.5\nd 0 0 0.5\n")]
    [InlineData("g.txt", "src\tdst\na\tb\nb\tc\nc\td\n\n(3 Zeilen betroffen)\n\nAbschlusszeit: 2026-01-05T10:00:00\n")]
    [InlineData("g.txt", "+---+---+\n| x | y |\n+---+---+\n| a | b |\n| b | c |\n| c | d |\n+---+---+\n"
        + "3 rows in set (0.00 sec)\n")]
    [InlineData("g.txt", "SQL> select * from e;\n\nSRC DST\n--- ---\na   b\nb   c\n\nSRC DST\n--- ---\nc   d\n\n"
        + "3 rows selected.\n\nElapsed: 00:00:00.01\nSQL> spool off\n")]
    public void The_content_decides(string name, string text)
    {
        foreach (int chunk in (int[])[7, 1 << 18])
        {
            var loaded = Loaded.Bytes(Encoding.UTF8.GetBytes(text), name, chunk: chunk);
            Assert.Equal((Path, 4), (loaded.Edges, loaded.Ids.Length));
        }
    }

    [Theory]
    [InlineData("0\n3 0\n0 4 0\n0 0 5 0\n", "1~2 2~3 3~4")]
    [InlineData("0 3 0 0\n0 4 0\n0 5\n0\n", "1~2 2~3 3~4")]
    [InlineData("0.5\n0 0.2\n0 0 0.7\n0 0 0 0.1\n", "1~2 2~3 3~4 4~5")]
    [InlineData("0 1 2 3\n1 2 3\n2 3\n3\n", "0~1 0~2 0~3 1~2 1~3 2~3")]
    public void A_triangle_is_told_from_the_lists_of_a_clique(string text, string edges) =>
        Assert.Equal(edges, Loaded.Text(text).Edges);

    [Theory]
    [InlineData(",a,b,c,d\na,0,5,0,1\nb,5,0,2,0\nc,0,2,0,3\nd,1,0,3,0\nTotal,6,7,5,4\n")]
    [InlineData(",a,b,c\na,0,5,0\nb,5,0,2\nc,0,2,0\nd,1,0,3\n")]
    [InlineData("d,c,b,a,\n1,0,5,0,a\n0,2,0,5,b\n3,0,2,0,c\n0,3,0,1,d\n")]
    public void A_labelled_matrix_that_does_not_fit_is_refused(string text) =>
        Assert.Contains("adjacency matrix", Loaded.Error(() => Loaded.Text(text)));

    [Fact]
    public void A_lower_triangle_may_be_longer_than_the_head()
    {
        const int Size = 400;
        var rows = Enumerable.Range(0, Size).Select(row =>
            string.Join(' ', Enumerable.Range(0, row + 1).Select(column => column == row - 1 ? 1 : 0)));
        Assert.Equal(
            string.Join(' ', Enumerable.Range(1, Size - 1).Select(v => $"{v}~{v + 1}")),
            Loaded.Text(string.Join('\n', rows)).Edges);
    }

    [Fact]
    public void Correlations_get_a_notice_whose_remedy_works()
    {
        const string Text = ",a,b,c,d\na,1,.8,.1,-.2\nb,.8,1,.7,.1\nc,.1,.7,1,.9\nd,-.2,.1,.9,1\n";
        Assert.Contains(Loaded.Text(Text).Notices, notice => notice.Contains("--min-weight"));
        Assert.Equal(Path, Loaded.Text(Text, options: Loaded.Options("min-weight=0.5")).Edges);
    }

    [Fact]
    public void A_late_tab_is_the_separator_of_all_lines_of_SIF()
    {
        string lone = string.Concat(Enumerable.Range(0, 5000).Select(v => $"lone gene {v}\n"));
        var loaded = Loaded.Text(lone + "gene A\tpp\tgene B\n", "g.sif");
        Assert.Equal(("gene A~gene B", 5002), (loaded.Edges, loaded.Ids.Length));
    }

    [Fact]
    public void SIF_that_only_its_name_speaks_for_gets_a_notice() => Assert.Contains(
        Loaded.Text("a i0 k1\na i3 k2\nb i1 k3\nb i2 k4\nc i0 k5\n", "g.sif").Notices,
        notice => notice.Contains("--format edges"));

    [SkippableFact]
    public void The_shared_layouts_give_their_counts_their_error_or_their_notice()
    {
        Assert.All(File.ReadLines(Repository.Shared("expected/layouts.tsv")).Skip(1), line =>
        {
            string[] row = line.Split('\t');
            string path = Repository.Shared(row[0]);
            bool Matches(string pattern, string said) => pattern != "" && Regex.IsMatch(
                said.Replace(path, "").Replace(System.IO.Path.GetFileName(path), ""), pattern, RegexOptions.IgnoreCase);
            string flags = Regex.Replace(row[1], " (?!--)", "=").Replace("--", "");
            string weight = Regex.Match(flags, @"(?<= weight=)\S+") is { Success: true } named ? named.Value : null;
            try
            {
                var loaded = Loaded.Files([path], Loaded.Options(flags) with { Weight = weight });
                Assert.True(($"{loaded.Ids.Length}", $"{loaded.Pairs.Length}") == (row[2], row[3])
                    || Matches(row[5], string.Join('\n', loaded.Notices)));
            }
            catch (InputException error)
            {
                Assert.True(Matches(row[4], error.Message), error.Message);
            }
        });
    }

    [Fact]
    public void Without_a_tab_blanks_are() => Assert.Equal(
        "a,1~b,2", Loaded.Text("a,1 pp b,2\n", options: Loaded.Options("format=sif")).Edges);

    [Fact]
    public void A_line_of_SIF_may_start_with_a_hash()
    {
        var loaded = Loaded.Text("#x\tpp\ta\n# a remark\na\tpp\tb\n%y\tpp\tb\n", "g.sif");
        Assert.Equal("#x~a %y~b a~b", loaded.Edges);
        Assert.Contains("skipped 1 lines", Assert.Single(loaded.Notices));
    }

    [Fact]
    public void A_counter_of_actions_is_no_end()
    {
        var random = new Random(1);
        var rows = Enumerable.Range(0, 2000)
            .Select(row => $"{row}\t{random.Next(1 + (row / 6))}\t{random.Next(30)}\t6.0");
        var loaded = Loaded.Text(string.Join('\n', rows.Prepend("ACTIONID\tUSERID\tTARGETID\tTIMESTAMP")));
        Assert.Contains("the ids are in 'USERID' and 'TARGETID'", loaded.Notices[0]);
    }

    [Theory]
    [InlineData("user_id,age,posts", "{0},{1},{2}")]
    [InlineData("", "{0},0.{1},0.{2}")]
    [InlineData("", "{0} {3} {3} 0 1")]
    [InlineData("node,f0,f1,f2,f3,f4,f5,f6,f7", "{0},{1},{2},{2},{1},{2},{1},{2},{1}")]
    public void A_table_of_vertex_features_is_not_joined_to_the_edges(string header, string row)
    {
        var random = new Random(2);
        using var folder = new TempFolder();
        folder.Write("links.csv", "0,1\n1,2\n0,3\n");
        folder.Write("attrs.csv", string.Join('\n', Enumerable.Range(0, 40)
            .Select(v => string.Format(null, row, v, random.Next(40), random.Next(40), v % 2)).Prepend(header)));
        var loaded = Loaded.Files([folder.Root]);
        Assert.Equal("0~1 0~3 1~2", loaded.Edges);
        Assert.Contains(loaded.Notices, notice => notice.Contains("skipped attrs.csv"));
    }

    [Theory]
    [InlineData("from,to,weight,Jaccard\n1,2,9,0.1\n2,3,0,0.7\n", "jaccard")]
    [InlineData("# a b weight sim\n1 2 9 0.1\n2 3 0 0.7\n", "sim")]
    [InlineData("1 2 9 0.1\n2 3 0 0.7\n", "4")]
    [InlineData("1 2 {'weight': 9, 'sim': 0.1}\n2 3 {'weight': 0, 'sim': 0.7}\n", "sim")]
    public void The_weight_is_the_column_that_is_named(string text, string weight) =>
        Assert.Equal("2~3", Loaded.Text(text, options: new() { MinWeight = 0.5, Weight = weight }).Edges);

    [Fact]
    public void So_it_is_in_Parquet()
    {
        using var folder = new TempFolder();
        DuckDb.Query($"copy (from (values (1, 2, 9, 0.1), (2, 3, 0, 0.7)) t(src, dst, weight, sim)) "
            + $"to '{folder["g.parquet"]}'");
        Assert.Equal("2~3", Loaded.Files([folder["g.parquet"]], new() { MinWeight = 0.5, Weight = "sim" }).Edges);
    }

    [Theory]
    [InlineData("from,to,n\n1,2,9\n", "sim", "--weight names 'sim', but the columns are 'from', 'to', 'n'")]
    [InlineData("from,to,n\n1,2,9\n", "to", "which holds ids")]
    [InlineData("1 2 9\n", "sim", "there is no header")]
    [InlineData("p sp 2 1\na 1 2 7\n", "sim", "the format dimacs has no named weights")]
    public void A_weight_that_is_not_there_is_refused(string text, string weight, string error) =>
        Assert.Contains(
            error, Loaded.Error(() => Loaded.Text(text, options: new() { MinWeight = 1, Weight = weight })));

    [Fact]
    public void Stats_explains_the_reading_on_standard_error_and_as_harmless_text()
    {
        using var folder = new TempFolder();
        string file = folder.Write("g.csv", "id;from;to\n1;a\u001B[2J;b\n2;b;c\n");
        var shown = CliProcess.Run("stats", file).Succeeded();
        Assert.Contains("'from' and 'to' (they have the names of ends", shown.Error);
        Assert.Contains("'a?[2J' - 'b'", shown.Error);
        Assert.Matches(@"\A(\w+ +\d+\n){6}\z", shown.Out);
        Assert.DoesNotContain("as follows", CliProcess.Run("stats", file, "--json").Succeeded().Error);
    }
}
