using System.Text;
using QCStream.Ingest;
using QCStream.Runtime;

namespace QCStream.Tests.Ingest;

public class BadInputTests
{
    private const string Banner = "%%MatrixMarket matrix coordinate pattern general\n";
    private const string Unused = "it declares 2000000000 vertices for 1 edges, and the limit";

    [Theory]
    [InlineData("", "", ": the input is empty")]
    [InlineData("", "# nothing\n\n", ": the input is empty")]
    [InlineData("", "source,target\n", ": the input is empty")]
    [InlineData("", "1 2\n2 3\n4\n5 6\n", ", line 3: '4' is half an edge")]
    [InlineData("", "4\n1 2\n2 3\n", ", line 1: '4' is half an edge")]
    [InlineData("", "a b\r\rc\r", ", line 3: 'c' is half an edge")]
    [InlineData("", "1,2\n3,\n4,5\n", ", line 2: an id is empty")]
    [InlineData("", "1\t2\t5\n3\t\t5\n4\t5\t5\n", ", line 2: an id is empty")]
    [InlineData("", "1 2\n2 NA\nnan 3\n", ", line 2: 'NA' is a missing value")]
    [InlineData("", "1,2\n2,3\n#N/A,3\n", ", line 3: '#N/A' is a missing value")]
    [InlineData("", "a,b\n\"c\",\"d\n", ", line 2: a quote is opened and never closed")]
    [InlineData("", "a\tb\n\"c\nd\"\te\nf\tg\n", ", line 2: the id 'c?d' holds a line end")]
    [InlineData("", "1 2\n2 3\n3 4\n\0\0\0\0\0\0", ", line 4: binary data")]
    [InlineData("", "a b\nb c\n\u001B[2J\n", ", line 3: '?[2J' is half")]
    [InlineData("ids=integer", "1 2\n2 3\n3 x\n", ", line 3: the id 'x' is no 64-bit integer")]
    [InlineData("columns=a,z", "a,b\n1,2\n", ": --columns names 'z', but the columns are 'a', 'b'")]
    [InlineData("columns=1,3", "1 2\n", ", line 1: '1 2' is half an edge")]
    [InlineData("min-weight=1", "1 2 3\n2 3\n", ", line 2: --min-weight needs a number in column 3")]
    [InlineData("min-weight=1", "from,to,x,y\n1,2,3,4\n", ": no column is known to hold weights")]
    [InlineData("min-weight=9", "1 2 3\n", ": there are no edges that reach --min-weight")]
    [InlineData("min-weight=1", Banner + "2 2 1\n1 2\n", ": the edges have no weights")]
    [InlineData("", Banner + "3 3 2\n1 2\n", ", line 2: it declares 2 entries, but only 1 follow")]
    [InlineData("", Banner + "3 3 2\n1 2\n4 1\n", ", line 4: vertex 4 is outside the declared range 1 to 3")]
    [InlineData("", Banner + "3 2 1\n1 3\n", ", line 3: vertex 3 is outside the declared range 1 to 2")]
    [InlineData("", Banner + "0 0 1\n1 1\n", ", line 3: vertex 1 is outside")]
    [InlineData("", Banner + "3 3 1\n1 x\n", ", line 3: 'x' is no vertex number")]
    [InlineData("", Banner + "1000000000000 1000000000000 1\n1 2\n", ", line 2: it declares 1000000000000 vertices")]
    [InlineData("", Banner + "2000000000 1999999999 1\n1 2\n", ", line 2: it declares 3999999999 vertices")]
    [InlineData("", Banner + "2000000000 2000000000 9\n1 2\n", ", line 2: it declares 9 entries")]
    [InlineData("", Banner, ", line 1: the size line")]
    [InlineData("", "%%MatrixMarket matrix array real general\n1 1\n5\n", ": this is a dense Matrix Market array")]
    [InlineData("", "9 9 5\n1 2\n2 3\n", ", line 1: it declares 5 edges, but only 2 follow")]
    [InlineData("", "% sym unweighted\n% 3 4 4\n1 2\n", ", line 2: it declares 3 edges")]
    [InlineData("", "p edge 3 2\ne 1 2\n", ", line 1: it declares 2 edges, but only 1 follow")]
    [InlineData("", "e 1 2\ne 2 3\n", ", line 1: the line 'p edge VERTICES EDGES' is missing")]
    [InlineData("", "x,y\n-,-\n1,2\n2,3\n", ", line 2: '-' is a missing value")]
    [InlineData("", "p edge 3 1\ne 1 4\n", ", line 2: vertex 4 is outside")]
    [InlineData("", "p edge 3 2\ne 1 2\nq 1 2\n", ", line 3: 'q 1 2' is no DIMACS edge")]
    [InlineData("", "p edge 1000000000000 1\ne 1 2\n", ", line 1: it declares 1000000000000 vertices")]
    [InlineData("", "11\np edge 3 1\n\0\u007F", ": the file is cut short or damaged: row 2")]
    [InlineData("format=metis", "4 3\n2\n1 3\n", ", line 1: it declares 4 vertices, but only 2 follow")]
    [InlineData("format=metis", "2 1\n2\n1\n1\n", ", line 4: this is a line for vertex 3")]
    [InlineData("format=metis", "2 1 1\n2 5\n1\n", ", line 3: the line ends where a weight belongs")]
    [InlineData("format=metis", "1000000000000 1\n2\n", ", line 1: it declares 1000000000000 vertices")]
    [InlineData("", "*Vertices 2\n*Edges\n1 3\n", ", line 3: vertex 3 is outside")]
    [InlineData("", "*Vertices 2\n1 \"a\"\n", ": the Pajek file has no *Edges")]
    [InlineData("", "*Vertices 2\n*Matrix\n0 1\n", ", line 2: it declares 4 matrix cells")]
    [InlineData("", "*Vertices 2\n*Edges\n1 2\n*Network b\n*Vertices 2\n", ", line 5: a second network")]
    [InlineData("", "*Vertices 1000000000000\n*Edges\n", ", line 1: it declares 1000000000000 vertices")]
    [InlineData("", "\n<!DOCTYPE html>\n<html lang=en>\n", ": this is an HTML page")]
    [InlineData("", "<?xml version=\"1.0\"?>\n<Error><Code>AccessDenied</Code></Error>", ": this is XML")]
    [InlineData("", "{\"message\": \"Not Found\"}", ": this is JSON")]
    [InlineData("", "404: Not Found", ": this is the error message '404: Not Found'")]
    [InlineData("", "version https://git-lfs.github.com/spec/v1\noid sha256:ab\nsize 12\n", ": this is a Git LFS")]
    [InlineData("", "digraph g {\n a -> b\n}\n", ": this is a graph in DOT")]
    [InlineData("", "CREATE (a)-[:KNOWS]->(b)\nCREATE (b)-[:KNOWS]->(c)\n", ": this is a graph in DOT")]
    [InlineData("", ">>graph6<<IheA|GUAo\n", ": this is a graph in DOT")]
    [InlineData("", "(0, 1)\n(1, 2)\n", ": this looks like pairs in brackets")]
    [InlineData("", "(0,1)\n(1,2)\n", ": this looks like pairs in brackets")]
    [InlineData("", "[0, 1]\n[1, 2]\n", ": this is a list of pairs in brackets")]
    [InlineData("", "(0, 0) (0, 1) {}\n", ": this looks like pairs in brackets, or ids in brackets that hold blanks")]
    [InlineData("", "Al Wu Bo Li {'weight': 1}\n", ": this looks like ids that hold blanks")]
    [InlineData("", "Al Wu Bo Li\nBo Li Cy Ng\n", ": this looks like ids that hold blanks")]
    [InlineData("", "New York Rome\nRome Oslo\nOslo New York\n", ": this looks like ids that hold blanks")]
    [InlineData("", "a: b c\nb: c\n", ": this looks like adjacency lists")]
    [InlineData("", "v,friends\n0,\"[1, 2]\"\n1,[2]\n", ": this looks like adjacency lists")]
    [InlineData("", "0\t1,2,3,4\n1\t2,3,4\n2\t3,4\n3\t4\n", ": this looks like adjacency lists")]
    [InlineData("", "0 2\n1 {}\n2 {}\n1 1\n2 {}\n", ": this looks like adjacency lists")]
    [InlineData("format=adjlist", "a: b c\nb: c\n", ": the lists hold colons")]
    [InlineData("", "1 2\n1 2 3\n1 2 3 4\n1 2 3 4 5\n", ": this looks like sets of vertices")]
    [InlineData("", "0 0 1 1 2 3\n1 2 2 3 3 4\n", ": this looks like a row of sources above a row of targets")]
    [InlineData("", "# a\nb 1\nc 1\n# b\nc 2\n# c\nd 1\n", ": this looks like lists under a '# vertex' line")]
    [InlineData("", "1 a\n2 b\n#\n1 2\n", ": this looks like vertices above a '#'")]
    [InlineData("", "t # 0\nv 0 5\nv 1 5\ne 0 1 2\n", ": this looks like lines that a letter marks")]
    [InlineData("", "0 1 0 0 1\n1 0 1 0 0\n0 1 0 0 0\n0 0 0 0 1\n", ", line 1: the matrix has 5 columns, but only 4")]
    [InlineData(
        "", "0 1 0 0 0 0\n1 0 x 0 0 0\n0 1 0 1 0 0\n0 0 1 0 1 0\n0 0 0 1 0 1\n0 0 0 0 1 0",
        ": this looks like an adjacency matrix with a row, column or cell that does not fit")]
    [InlineData("", "t,i,j\n70,1,\n80,2,\n", ", line 2: an id is empty")]
    [InlineData("format=matrix", "0 1\n1 0\n1 1\n", ", line 3: the matrix has more rows")]
    [InlineData("format=sif", "a pp b\nb pp\n", ", line 2: 'b pp' ends within a quote or before its target")]
    [InlineData("format=sif min-weight=1", "a pp b\n", ": the edges have no weights")]
    [InlineData("", "9\n5\n1 2\n2 3\n", ", line 2: it declares 5 edges, but only 2 follow")]
    [InlineData("min-weight=1", "1 2 {'k': 3}\n", ", line 1: --min-weight needs a number")]
    [InlineData("bipartite", "1 2\n2 3\n3 NA\n", ", line 3: 'NA' is a missing value")]
    [InlineData("bipartite", "p edge 2 1\ne 1 2\n", ": the format dimacs has one kind of vertex")]
    [InlineData("ids=label", "1 2\n", ": the format edges has no labels")]
    [InlineData("", Banner + "2000000000 2000000000 1\n1 2\n", ", line 2: " + Unused)]
    [InlineData("", Banner + "1999999999 1 1\n1 1\n", ", line 2: " + Unused)]
    [InlineData("", "p edge 2000000000 1\ne 1 2\n", ", line 1: " + Unused)]
    [InlineData("", "*Vertices 2000000000\n*Edges\n1 2\n", ", line 1: " + Unused)]
    [InlineData("", "2000000000 1\n1 2\n", ", line 1: " + Unused)]
    [InlineData("", "% sym unweighted\n% 1 2000000000 2000000000\n1 2\n", ", line 2: " + Unused)]
    [InlineData("format=metis", "2000000000 1\n2\n1\n", ", line 1: it declares 2000000000 vertices for")]
    public void The_error_names_the_file_the_place_and_the_cause(string flags, string text, string expected) =>
        Assert.Contains("g.txt" + expected, Loaded.Error(() => Loaded.Text(text, options: Loaded.Options(flags))));

    [Theory]
    [InlineData("\n", false)]
    [InlineData("\r\n", false)]
    [InlineData("\r", true)]
    public void The_first_bad_line_is_reported_with_its_true_number_on_any_threads(string end, bool packed)
    {
        using var folder = new TempFolder();
        byte[] text = Encoding.ASCII.GetBytes(string.Concat(Enumerable.Range(1, 9000).Select(line =>
            (line >= 7001 && line % 50 == 1 ? "7" : line % 9 == 0 ? "" : $"{line} {line + 1}") + end)));
        File.WriteAllBytes(folder["g"], packed ? Writers.Containers["gz"](text) : text);
        foreach (int threads in (int[])[1, 3, 8])
        {
            Assert.Contains(
                ", line 7001:", Loaded.Error(() => Loaded.Files([folder["g"]], threads: threads, chunk: 257)));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Lines_and_labels_may_reach_their_limits_but_not_pass_them(bool packed)
    {
        Loaded Load(string line)
        {
            byte[] text = Encoding.ASCII.GetBytes($"a b\nb c\n{line}\r\nc d\n");
            return Loaded.Bytes(packed ? Writers.Containers["zst"](text) : text);
        }

        Assert.Equal(4, Load("x y ".PadRight(1 << 20, 'z')).Pairs.Length);
        Assert.Contains("line 3: the line is longer", Loaded.Error(() => Load("x y ".PadRight((1 << 20) + 1, 'z'))));
        Assert.Contains("line 3: the line is longer", Loaded.Error(() => Load("x y ".PadRight(3 << 20, 'z'))));
        Assert.Equal(1 << 16, Load("x " + new string('y', 1 << 16)).Ids[^1].Length);
        Assert.Contains("limit of 64 KiB", Loaded.Error(() => Load("x " + new string('y', (1 << 16) + 1))));
    }

    [Fact]
    public void An_endless_line_is_refused_before_it_ends()
    {
        using var process = CliProcess.Start("stats", "-");
        byte[] digits = Encoding.ASCII.GetBytes(new string('7', 1 << 16));
        Assert.Throws<IOException>(() =>
        {
            for (int written = 0; written < 1 << 28; written += digits.Length)
            {
                process.Input.BaseStream.Write(digits);
            }
        });
    }

    [Fact]
    public void A_cancelled_or_failed_load_leaves_the_earlier_file_and_nothing_else()
    {
        using var folder = new TempFolder();
        using var workspace = new Workspace(2, folder: folder.Root);
        string stored = folder.Write("g.qcg", "earlier"), good = folder.Write("good", "1 2\n"),
            bad = folder.Write("bad", "1 2\n3\n");
        Assert.Throws<OperationCanceledException>(() =>
            GraphLoader.Load([good], new(), workspace, RunObserver.Silent, new(true), stored));
        Assert.Throws<InputException>(() =>
            GraphLoader.Load([bad], new(), workspace, RunObserver.Silent, default, stored));
        Assert.Equal("earlier", File.ReadAllText(stored));
        Assert.Equal(3, Directory.GetFiles(folder.Root).Length);
    }
}
