using System.Globalization;

namespace QCStream.Tests.Ingest;

/// <summary>Writes one graph into tables of many layouts, sorted and shuffled, and expects it back.</summary>
public class ColumnEvidenceTests
{
    /// <summary>
    /// In a row, 0 and 1 are the ends and 2 and 3 their names; 4 counts the rows; 5 is a weight from 1 to 9, and 6
    /// one as large as the ids; 7 is a relation, 8 a date, 9 a time in seconds, 10 a key without order, 11 any name and
    /// 12 a time in steps.
    /// </summary>
    [Theory]
    [InlineData("", "{0} {1} {5}")]
    [InlineData("", "{0} {1} {6}")]
    [InlineData("", "{1} {0} {4}")]
    [InlineData("", "{0},{1},{5},{9}")]
    [InlineData("", "{2} {3}")]
    [InlineData("", "{2} {3} {7}")]
    [InlineData("", "{2}\t{3}\t{7}\t{7}\t{10}")]
    [InlineData("", "{0} {1} {{'weight': {5}}}")]
    [InlineData("# a small graph", "{0} {1} {5}")]
    [InlineData("payer,payee,amount", "{0},{1},{6}")]
    [InlineData("employee_id,manager_id,start_year,end_year", "{0},{1},200{5},200{5}")]
    [InlineData("who,whom,from,to", "{0},{1},{8},{8}")]
    public void Clean_tables_are_read_without_a_doubt(string header, string row)
    {
        foreach (var (vertices, isSorted) in new[] { (16, true), (16, false), (900, true), (900, false) })
        {
            var (loaded, edges) = Load(header, row, vertices, isSorted);
            Assert.Equal(edges, EdgesOf(loaded));
            Assert.Equal(header is "" or ['#', ..] ? 0 : 1, loaded.Notices.Count);
        }
    }

    [Theory]
    [InlineData("#Row\tGene Interactor A\tGene Interactor B\tSymbol A\tSymbol B", "{4}\t{0}\t{1}\t{2}\t{3}", "'Gene")]
    [InlineData("id_a,name_a,id_b,name_b", "{0},{2},{1},{3}", "'id_a' and 'id_b'")]
    [InlineData("hash,block,fromAddress,toAddress", "{10},{9},{2},{3}", "'fromAddress'")]
    [InlineData("day,from_bank,from_acct,to_bank,to_acct", "{8},{5},{0},{5},{1}", "'from_acct'")]
    [InlineData(":START_ID(A),since:int,:END_ID(B)", "{2},{5},{3}", "':END_ID(B)'")]
    [InlineData("Nr;Zahler;Empfänger;Betrag", "{4};{0};{1};{6},5", "'Zahler' and 'Empfänger'")]
    [InlineData("fecha,quien,con", "{8},{2},{3}", "'quien' and 'con'")]
    [InlineData("s\tp\to", "{2}\t{7}\t{3}", "'s' and 'o'")]
    [InlineData("payer,called,payee,known", "{0},{2},{1},{3}", "'payer' and 'payee'")]
    [InlineData("step,payer,payee", "{12},{0},{1}", "'payer' and 'payee'")]
    [InlineData("step,user,item", "{12},{0},{1}", "'user' and 'item'")]
    [InlineData("index,0,1", "{4},{0},{1}", "'0' and '1'")]
    [InlineData("wer wen", "{4} {0} {1}", "'wer' and 'wen'")]
    [InlineData("X1,X2", "{2},{3}", "'X1' and 'X2'")]
    [InlineData("0,1,2", "{2},{3},{5}", "'0' and '1'")]
    [InlineData("", "{9} {0} {1}", "columns 2 and 3")]
    [InlineData("", "{10} {0} {1} {7}", "columns 2 and 3")]
    [InlineData("", "{8} 10:0{5} {0} {1}", "columns 3 and 4")]
    [InlineData("", "{2} {7} {3} .", "columns 1 and 3")]
    [InlineData("", "{0} -> {1}", "columns 1 and 3")]
    public void Clear_evidence_chooses_the_columns_and_says_so(string header, string row, string said)
    {
        foreach (var (vertices, isSorted) in new[] { (16, true), (16, false), (100, false) })
        {
            var (loaded, edges) = Load(header, row, vertices, isSorted);
            Assert.Equal(edges, EdgesOf(loaded));
            Assert.Contains(said, loaded.Notices[0]);
        }
    }

    [Theory]
    [InlineData("SUID,kind,name", "9{4:000},{7},{2} (pp) {3}", "the first has a new id in every row")]
    [InlineData("day,who,amount", "{8},{2},{5}.5", "of 'day' and 'who', one holds times")]
    [InlineData("id,x,y,z", "{10},{2},{3},{11}", "more than two columns")]
    public void Conflicting_evidence_is_refused_with_the_columns_and_the_flag(string header, string row, string cause)
    {
        string message = Loaded.Error(() => Load(header, row, 16, isSorted: false).Loaded);
        Assert.Contains(cause, message);
        Assert.Contains($"The columns are '{header.Replace(",", "', '")}'. Name the two with --columns", message);
    }

    [Theory]
    [InlineData("", "{4} {0} {1}", "--columns")]
    [InlineData("", "{10} {0} {1}", "--columns")]
    [InlineData("", "{9} {0} {1}", "--columns")]
    [InlineData("", "{2} {7} {3}", "--columns")]
    [InlineData("Regulator,Regulated", "{2},{3}", "--header yes")]
    [InlineData("0,1", "10{0},10{1}", "--header yes")]
    public void What_the_first_rows_of_a_large_sorted_table_hide_is_still_announced(
        string header, string row, string remedy) =>
        Assert.Contains(Load(header, row, 5000, isSorted: true).Loaded.Notices, notice => notice.Contains(remedy));

    [Theory]
    [InlineData("", "a,b,n\nx,y,0\ny,z,1\nx,z,0\n", "weight 0 in 'n'")]
    [InlineData("", "1 2 {'k': 1, 'weight': 0.0}\n", "weight 0 in column 3")]
    [InlineData("min-weight=5", "from,to,time\n1,2,1700000000\n", "--min-weight reads 'time'")]
    [InlineData("", "student,course\n1,2\n2,2\n", "--bipartite")]
    [InlineData("", "a -\nb -\na b\n", "'-' is one vertex with 2 neighbours")]
    [InlineData("", "a unknown\nb unknown\nc unknown\nd unknown\na b\n", "'unknown' is one vertex with 4")]
    [InlineData("", "name,name\na,b\na,c\na,d\na,e\nb,c\nb,d\nb,e\nc,d\n", "--header yes")]
    [InlineData("", "kind,shown,x_id,y_id\np,p,1,2\np,p,2,3\np,p,3,4\np,p,4,1\n", "the ids are in 'x_id' and 'y_id'")]
    [InlineData("", "a b c e\nb c a d\nc e d a\nd a e b\ne d b c\n", "--format adjlist")]
    [InlineData("", "*Vertices 3\n1 1 0 0\n*Edges\n1 2 0.5\n2 3 0.0\n", "weight 0")]
    [InlineData("", "1,4,p\n2,4,q\n3,1,r\n4,7,p\n5,2,s\n6,9,q\n7,1,t\n8,2,u\n", "seems to count the rows")]
    [InlineData("", "payer,payee\na,b\nb,c\nc,a\nc,d\n", "--header yes")]
    [InlineData("", "user,item,from_city,to_city\n1,i1,p,q\n3,i3,r,s\n4,i0,s,t\n0,i4,q,u\n3,i0,v,s\n0,i1,s,v\n",
        "'user' and 'item'")]
    [InlineData("", "1.23456E+18,1.23457E+18\n", "rounded")]
    [InlineData("", "id,kind,name,start,end\n1,P,a,,\n2,P,b,,\n3,P,c,,\n4,P,d,,\n,,,1,2\n", "both ids are empty")]
    public void A_doubt_gets_a_notice(string flags, string text, string notice) =>
        Assert.Contains(Loaded.Text(text, options: Loaded.Options(flags)).Notices, said => said.Contains(notice));

    [Theory]
    [InlineData("min-weight=1 columns=1,2,3", "1 2 0\n2 3 1\n")]
    [InlineData("bipartite header=yes", "student,course\n1,2\n2,2\n")]
    [InlineData("", "a unknown\nb unknown\na b\n")]
    [InlineData("", "*Vertices 3\n1 1 0 0\n*Edges\n1 2 0.5\n2 3 c Red\n")]
    [InlineData("ids=text", "a -\nb -\na b\n")]
    [InlineData("", "1e+05 1.000000000000000000e+12\n")]
    public void A_settled_doubt_gets_none(string flags, string text) =>
        Assert.Empty(Loaded.Text(text, options: Loaded.Options(flags)).Notices);

    [Theory]
    [InlineData("src,dst\n---,---\na,b\nb,c\n")]
    [InlineData("wer wen\n--- ---\na b\nb c\n")]
    [InlineData("| from | to |\n|:---|---:|\n| a | b |\n| b | c |\n")]
    public void A_rule_under_the_header_is_no_edge(string text) => Assert.Equal("a~b b~c", Loaded.Text(text).Edges);

    /// <summary>
    /// In a row, 0 is a child and 1 its parent; 2 counts the rows and 3 is a key; 4 is one of a few words, 5 a small
    /// number and 6 a remark.
    /// </summary>
    [Theory]
    [InlineData("", "{3},{0},{1}", "{0}", "{1}")]
    [InlineData("ACTIONID,employee_id,manager_id", "{2},{0},{1}", "{0}", "{1}")]
    [InlineData("author_id,paper_id,sign", "{1},{4},{5}", "{1}", "{4}")]
    [InlineData("user,rel,item", "{1},likes,{4}", "{1}", "{4}")]
    [InlineData("", "GO:{1:0000},{4},{3}", "GO:{1:0000}", "{4}")]
    [InlineData("", "{2},v{0},v{1},{6},{5}", "v{0}", "v{1}")]
    public void Trees_and_two_kinds_of_vertex_are_found(string header, string row, string source, string target)
    {
        var random = new Random(3);
        string[] words = ["Ro", "So", "To", "Vo"], remarks = ["", "gift", "rent due", "see note 4"];
        object[][] rows = [.. Enumerable.Range(1, 40).Select(child => new object[]
        {
            child, random.Next(child), child + 1, $"k{random.NextInt64():x16}"[..13], words[random.Next(4)],
            random.Next(3), remarks[child % 4],
        })];
        static string Fill(string form, object[] values) => string.Format(CultureInfo.InvariantCulture, form, values);
        var loaded = Loaded.Text(string.Join('\n', rows.Select(values => Fill(row, values)).Prepend(header)).Trim());
        Assert.Equal(
            Sorted(rows.Select(values => (Fill(source, values), Fill(target, values))).Distinct()), EdgesOf(loaded));
    }

    [Theory]
    [InlineData("2 1 0.5 0\n3 1 0.1 0\n4 1 0.2 0\n5 1 0.8 0\n", "1~2 1~3 1~4 1~5")]
    [InlineData("Name,Friend 1,Friend 2\n1,2\n2,1,4\n3,5\n4,2\n5,3\n", "1~2 2~4 3~5")]
    [InlineData("1,0,1\n2,0,1\n3,2,2\n4,0,2\n5,0,1\n6,1,7\n7,1,3\n8,4,1\n9,2,1\n10,1,1\n11,7,1\n12,1,1\n13,1,7\n",
        "0~1 0~2 0~4 0~5 1~6 1~7 1~10 1~12 1~13 2~3 2~9 4~8 7~11")]
    public void Small_trees_are_read(string text, string edges) => Assert.Equal(edges, Loaded.Text(text).Edges);

    [Fact]
    public void The_head_of_a_sorted_table_does_not_make_a_weight_an_end()
    {
        var random = new Random(4);
        var edges = Enumerable.Range(0, 600).Select(row => ($"{row / 3 * 7919}", NameOf(random.Next(60)))).ToArray();
        var rows = edges.Select(edge => $"{edge.Item1}\t{edge.Item2}\t{random.Next(1, 10)}");
        Assert.Equal(Sorted(edges.Distinct()), EdgesOf(Loaded.Text(string.Join('\n', rows))));
    }

    [Fact]
    public void A_matrix_of_two_kinds_is_refused_with_the_flags_that_read_it()
    {
        string text = ",p,q,r,s,t,u\n" + string.Concat("abcdefgh".Select((row, index) =>
            $"{row},{string.Join(',', Enumerable.Range(0, 6).Select(column => column == index % 6 ? 4 : 0))}\n"));
        Assert.Contains("--format matrix --bipartite", Loaded.Error(() => Loaded.Text(text)));
        Assert.Equal(8, Loaded.Text(text, options: Loaded.Options("format=matrix bipartite")).Pairs.Length);
    }

    [Fact]
    public void Doubts_beyond_the_first_rows_are_found()
    {
        string Table(Func<int, string> row) => string.Concat(Enumerable.Range(1, 2000).Select(row));
        Assert.Contains("weight 0",
            Assert.Single(Loaded.Text(Table(v => $"{v / 9} {v} {(2000 - v) / 9.0}\n")).Notices));
        Assert.Contains("rounded", Assert.Single(Loaded.Text(Table(v => $"{v} 12345678901{v + 1000}0000\n")).Notices));
    }

    [Fact]
    public void A_field_of_several_lines_is_one_row()
    {
        string text = "id,source,target,note\n" + string.Concat(Enumerable.Range(0, 9).Select(row =>
            $"{row + 50},v{row},v{(row + 1) % 9},{(row == 1 ? "\"see\nv3, v4\nand v5, too, \"" : "none")}\n"));
        Assert.Equal(9, Loaded.Text(text).Pairs.Length);
    }

    [Fact]
    public void A_part_with_only_the_header_adds_nothing()
    {
        using var folder = new TempFolder();
        Assert.Equal("1~2", Loaded.Files([folder.Write("a", "wer,wen\n1,2\n"), folder.Write("b", "wer,wen\n")]).Edges);
    }

    [Fact]
    public void A_part_too_small_for_evidence_follows_the_part_before()
    {
        using var folder = new TempFolder();
        string large = folder.Write("a", "a is b\nb is c\nc is a\n"), small = folder.Write("b", "x is y\n");
        Assert.Equal("a~b a~c b~c x~y", Loaded.Files([large, small]).Edges);
        Assert.Contains("an earlier part was read by", Loaded.Error(() => Loaded.Files([small, large])));
    }

    private static string NameOf(int vertex) =>
        "N" + string.Concat($"{vertex}".Select(digit => $"{(char)(digit + 49)}o"));

    private static string[] EdgesOf(Loaded loaded) => Sorted(loaded.Pairs);

    private static string[] Sorted(IEnumerable<(string U, string V)> pairs) =>
        [.. pairs.Select(pair => string.Join('~', new[] { pair.U, pair.V }.Order(StringComparer.Ordinal))).Order()];

    private static (Loaded Loaded, string[] Edges) Load(string header, string row, int vertices, bool isSorted)
    {
        var random = new Random(vertices);
        (int U, int V)[] edges =
        [
            .. Enumerable.Range(0, 3 * vertices).Select(_ => (random.Next(vertices), random.Next(vertices)))
                .Where(edge => edge.Item1 != edge.Item2)
                .Select(edge => (Math.Min(edge.Item1, edge.Item2), Math.Max(edge.Item1, edge.Item2)))
                    .Distinct().Order(),
        ];
        if (!isSorted)
        {
            edges = [.. edges.Select(edge => random.Next(2) == 0 ? edge : (edge.V, edge.U))];
            random.Shuffle(edges);
        }

        var lines = edges.Select((edge, index) => string.Format(
            CultureInfo.InvariantCulture, row, edge.U, edge.V, NameOf(edge.U), NameOf(edge.V), index,
            random.Next(1, 10), random.Next(1, vertices), random.Next(2) == 0 ? "knows" : "likes",
            $"2024-01-{1 + (index / 20 % 28):00}",
            1_700_000_000 + (20 * (index / 3)), $"k{random.NextInt64():x16}", NameOf(random.Next(vertices)),
            index / 3));
        Func<int, string> id = row.Contains("{0}") ? vertex => $"{vertex}" : NameOf;
        return (Loaded.Text(string.Join('\n', lines.Prepend(header)).TrimStart('\n')),
            Sorted(edges.Select(edge => (id(edge.U), id(edge.V)))));
    }
}
