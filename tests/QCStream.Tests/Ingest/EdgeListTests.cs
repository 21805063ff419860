using System.Text;

namespace QCStream.Tests.Ingest;

public class EdgeListTests
{
    [Theory]
    [InlineData("1 2\n2 3", "1~2 2~3")]
    [InlineData("\n  1 \t 2 \n\n% c\n # c\n2 3\r\n\u001A", "1~2 2~3")]
    [InlineData("1, 2\n2 ,3\n,\n", "1~2 2~3")]
    [InlineData("1|2|x\n2|3|y\n", "1~2 2~3")]
    [InlineData("1;2;0,5\n2;3;1,5\n", "1~2 2~3")]
    [InlineData("sep=:\na:b\n", "a~b")]
    [InlineData("1\t2\n2\t3\n3 4\n4 5\t9\n", "1~2 2~3 3~4 4~5")]
    [InlineData("1 2 {'weight': 3, 'k': 'a'}\n2 3 {}\n", "1~2 2~3")]
    [InlineData("a b {'weight': 3, 'k': 'a'}\nb c {'weight': 1, 'k': 'b'}\n", "a~b b~c")]
    [InlineData("1.0 2e0\n1e3 1\n-0 0.0\n-7 2\n", "-7~2 1~2 1~1000")]
    [InlineData("-9223372036854775808 9223372036854775807\n", "-9223372036854775808~9223372036854775807")]
    [InlineData("9.007199254740993e15 9007199254740992\n", "9007199254740992~9007199254740993")]
    [InlineData("1 9223372036854775808\n2 10\n", "1~9223372036854775808 10~2")]
    [InlineData("1.0 1\n1 2.5\n", "1~1.0 1~2.5")]
    [InlineData("01234 1234\n+5 5\n", "+5~5 01234~1234")]
    [InlineData("NA ZA\nZA BW\n", "BW~ZA NA~ZA")]
    [InlineData("a,b\n\"c\nd\",e\u001B[2J\nf,g\n", "a~b c\nd~e\u001B[2J f~g")]
    [InlineData("a#1 b\n", "a#1~b")]
    [InlineData("New York\tSão Paulo\nSão Paulo\t東京\n", "New York~São Paulo São Paulo~東京")]
    [InlineData("Lee, A;Kim, B\nKim, B;Wu, C\n", "Kim, B~Lee, A Kim, B~Wu, C")]
    [InlineData("\"a, b\",\"O\"\"Neil\"\n\"Al\" Y,5\" nail\n", "\"Al\" Y~5\" nail O\"Neil~a, b")]
    [InlineData("\"a\\\", b\",\"\\\"c\\\"\"\n", "\"c\"~a\", b")]
    [InlineData("\"C:\\a\\\",\"C:\\b\\\"\n", "C:\\a\\~C:\\b\\")]
    [InlineData("a b\u0001c, d\u0001\\N\n", "a b~c, d")]
    [InlineData("a:1::b c\nb c::d\n", "a:1~b c b c~d")]
    [InlineData("std::a std::b\n", "std::a~std::b")]
    [InlineData("(0,0) (0,1)\n", "(0,0)~(0,1)")]
    [InlineData("\"a b\" \"c d\"\n", "a b~c d")]
    [InlineData("a\u00A0,b\nb,\u00A0c\n", "a~b b~c")]
    [InlineData("node1 node2\nnode2 node3\n", "node1~node2 node2~node3")]
    [InlineData("user1,user2\nuser3,user4\n", "user1~user2 user3~user4")]
    [InlineData("a b\nb c\n1 2\n2 3\n", "1~2 2~3 a~b b~c")]
    [InlineData("x 1\n1 2\n2 3\n", "1~2 1~x 2~3")]
    [InlineData("a b\n\nc d\ne f\n", "a~b c~d e~f")]
    [InlineData("1,2,w\n2,3,\"two\nlines\"\n3,4,\n", "1~2 2~3 3~4")]
    public void Lines_are_read_as_written(string text, string edges)
    {
        var loaded = Loaded.Text(text);
        Assert.Equal(edges, loaded.Edges);
        Assert.DoesNotContain(loaded.Notices, notice => notice.Contains("header") || notice.Contains("title"));
    }

    [Theory]
    [InlineData("u v\n1 2\n2 3\n", "1~2 2~3")]
    [InlineData("Id,Target,Source\n7,a,b\n8,b,c\n", "a~b b~c")]
    [InlineData("edge_id,from_id,to_id\n7,1,2\n", "1~2")]
    [InlineData(",0,1\n0,5,6\n1,6,7\n", "5~6 6~7")]
    [InlineData("\"\",\"x\",\"y\"\n\"1\",\"a\",\"b\"\n", "a~b")]
    [InlineData("\"from\" \"to\"\n\"1\" 5 6\n\"2\" 6 7\n", "5~6 6~7")]
    [InlineData("gene_a\tgene_b\nTP53\tMDM2\n", "MDM2~TP53")]
    [InlineData("Person,Friend\nann,bob\n", "ann~bob")]
    [InlineData("who,whom,times\nann,bob,3\nbob,cy,4\n", "ann~bob bob~cy")]
    [InlineData("Friends, spring\n\nsource,target\na,b\n", "a~b")]
    [InlineData("Friends;;\n;;\nx;y;w\n1;2;3\n", "1~2")]
    [InlineData("My little network\n1 2\n2 3\n", "1~2 2~3")]
    [InlineData("source,target\n1,2\n\uFEFFsource,target\n2,3\nsource,target\n", "1~2 2~3")]
    public void Titles_and_headers_are_skipped_and_announced(string text, string edges)
    {
        var loaded = Loaded.Text(text);
        Assert.Equal(edges, loaded.Edges);
        Assert.Contains(loaded.Notices, notice => notice.Contains("header") || notice.Contains("title"));
    }

    [Theory]
    [InlineData("header=no", "from to\nto x\n", "from~to to~x")]
    [InlineData("header=no", "5 2\n1 2\n2 3\n", "1~2 2~3 2~5")]
    [InlineData("header=yes", "0,1\n5,6\n", "5~6")]
    [InlineData("header=yes", "a b\nb c\n", "b~c")]
    [InlineData("header=yes", "#node1 node2\na b\n", "a~b")]
    [InlineData("ids=text", "2 10\n2 2.0\n", "10~2 2~2.0")]
    [InlineData("ids=text", "1 NA\n", "1~NA")]
    [InlineData("ids=integer", "007 +8\n7 9.0\n", "7~8 7~9")]
    [InlineData("columns=3,1", "a x b\n", "a~b")]
    [InlineData("columns=P,q", "r,q,p\nx,a,b\n", "a~b")]
    [InlineData("columns=b,c", "#a\tb\tc\n1\t2\t3\n", "2~3")]
    [InlineData("format=edges", "3 2\n2 3\n1 2 3\n1 3 4 5\n1 2 3 4 5\n", "1~2 1~3 2~3")]
    [InlineData("format=metis", "3 2\n2 3\n\n\n", "1~2 1~3")]
    [InlineData("min-weight=2", "1 2 1\n2 3 2\n3 4 2.5\n", "2~3 3~4")]
    [InlineData("min-weight=1", "source;target;kind;weight\n1;2;x;0,5\n2;3;y;1,5\n", "2~3")]
    [InlineData("min-weight=1 columns=1,2,4", "1 2 5 0\n2 3 0 5\n", "2~3")]
    [InlineData("min-weight=2", "1 2 {'weight': 1}\n2 3 {'weight': 2, 'k': 0}\n", "2~3")]
    [InlineData("min-weight=2", "a b {'k': 'x, y', 'weight': 1}\nb c {'k': 1, 'weight': np.float64(2.0)}\n", "b~c")]
    [InlineData(
        "min-weight=2", "1 2 {'k': \"'weight': 9\", 'd': {'weight': 9}, 'weight': 1}\n2 3 {'weight': 2}", "2~3")]
    [InlineData("min-weight=2", "1,2,{'k': 9, 'weight': 1}\n2,3,{'k': 0, 'weight': '2'}\n", "2~3")]
    [InlineData("min-weight=2", "1,2,\"{\"\"weight\"\": 1}\"\n2,3,\"{\"\"weight\"\": 2}\"\n", "2~3")]
    [InlineData("bipartite", "1 1\n1.0 9000000000\n-1 1\n", "c1~r-1 c1~r1 c9000000000~r1")]
    [InlineData("bipartite", "ann,ann\nann,a long name of a film\n", "ca long name of a film~rann cann~rann")]
    [InlineData("bipartite", "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 1\n", "c1~r1")]
    [InlineData("bipartite format=matrix", ",x,y\na,1,0\nb,1,0\nc,0,2\n", "cx~ra cx~rb cy~rc")]
    public void Options_overrule_the_guesses(string flags, string text, string edges) =>
        Assert.Equal(edges, Loaded.Text(text, options: Loaded.Options(flags)).Edges);

    [Theory]
    [InlineData("utf-16", true, "", "é~Ж")]
    [InlineData("utf-16BE", true, "", "é~Ж")]
    [InlineData("utf-16", false, "", "é~Ж")]
    [InlineData("utf-32", true, "", "é~Ж")]
    [InlineData("windows-1252", false, "", "é~€")]
    [InlineData("windows-1251", false, "encoding=windows-1251", "Ж~я")]
    [InlineData("shift_jis", false, "encoding=shift_jis", "ソ~表")]
    public void Text_is_decoded(string name, bool marked, string flags, string edge)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        byte[] bytes = [.. marked
            ? encoding.GetPreamble()
            : [], .. encoding.GetBytes($"from,to\r\n{edge.Replace('~', ',')}\r\n")];
        var loaded = Loaded.Bytes(bytes, options: Loaded.Options(flags));
        Assert.Equal(edge, loaded.Edges);
        Assert.Equal(marked || flags != "" ? 1 : 2, loaded.Notices.Count);
    }

    [Fact]
    public void Loops_and_repeats_are_dropped_and_counted()
    {
        var loaded = Loaded.Text("1 1\n1 2\n2 1\n1 2.0\n5 5e0\n");
        Assert.Equal(["1", "2", "5"], loaded.Ids);
        Assert.Equal(("1~2", 2, 2), (loaded.Edges, loaded.SelfLoops, loaded.Duplicates));
    }

    [Fact]
    public void Comments_that_could_be_hashtags_are_announced()
    {
        var loaded = Loaded.Text("a,b\n#c,d\n# a remark, no more\n\"#e\",f\n");
        Assert.Equal("#e~f a~b", loaded.Edges);
        Assert.Contains("skipped 1 lines", Assert.Single(loaded.Notices));
    }

    [Fact]
    public void One_late_label_makes_all_ids_text()
    {
        var loaded = Loaded.Text(string.Concat(Enumerable.Range(1, 50_000).Select(v => $"0 {v}\n")) + "0 total\n");
        Assert.Equal((true, 50_002), (loaded.AreText, loaded.Ids.Length));
        Assert.Contains("'total'", Assert.Single(loaded.Notices));
    }

    [Fact]
    public void A_folder_of_parts_is_one_graph()
    {
        using var folder = new TempFolder();
        Directory.CreateDirectory(folder["day=2"]);
        folder.Write("a-0.csv", "id,src,dst\n9,1,2\n");
        folder.Write("a-1.csv", "8,2,3\n");
        folder.Write("a-2.csv", "");
        folder.Write("day=2/part-0.txt", "3 4\n");
        foreach (string other in (string[])["_SUCCESS", ".a-0.csv.crc", "a-0.csv.sha256", "README.md", "nodes.csv"])
        {
            folder.Write(other, "7 8\n");
        }

        var loaded = Loaded.Files([folder.Root]);
        Assert.Equal("1~2 2~3 3~4", loaded.Edges);
        Assert.Equal(2, loaded.Notices.Count(notice => notice.Contains("skipped")));
    }

    [Fact]
    public void Standard_input_may_be_compressed()
    {
        using var process = CliProcess.Start("stats", "-", "--json");
        process.Input.BaseStream.Write(Writers.Containers["zip"]("1 2\n2 3\n3 4\n"u8.ToArray()));
        Assert.Matches("\"edges\": *3", process.Wait().Succeeded().Out);
    }
}
