using System.Text;

namespace QCStream.Tests.Ingest;

/// <summary>GraphML, GEXF and GML, and the labels that they share with Pajek.</summary>
public class DocumentTests
{
    private const string GraphML = """
        <?xml version="1.0" encoding="UTF-8"?>
        <!-- An edge before its vertices, a group, and labels in both of the usual places. -->
        <graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml">
          <key id="n" for="node" attr.name="name"/>
          <key id="c" for="edge" attr.name="count"><default>9</default></key>
          <key id="w" for="edge" attr.name="weight"><default>1</default></key>
          <graph edgedefault="undirected">
            <edge source="1" target="2"><data key="c">0</data><data key="w"> 2.5 </data></edge>
            <node id="1"><data key="n">A &amp; <![CDATA[a]]></data></node>
            <node id="2">
              <data key="g"><y:ShapeNode><y:NodeLabel>B<y:LabelModel/></y:NodeLabel></y:ShapeNode></data>
              <graph edgedefault="directed"><node id="3"><data key="n">Ç</data></node></graph>
            </node>
            <node id="4"><data key="n">D</data></node>
            <edge source="2" target="3" directed="true"/>
          </graph>
        </graphml>
        """;

    private const string Gexf = """
        <gexf xmlns="http://www.gexf.net/1.2draft" version="1.2"><meta><creator>x</creator></meta>
          <graph defaultedgetype="directed">
            <attributes class="edge"><attribute id="7" title="Weight"/></attributes>
            <nodes>
              <node id="1" label="A &amp; a"/>
              <node id="2" label="B"><nodes><node id="3" label="&#199;"/></nodes></node>
              <node id="4" label="D"/>
            </nodes>
            <edges>
              <edge source="1" target="2" type="mutual">
                <attvalues><attvalue for="7" value="2.5"/><attvalue for="7" value="1"/></attvalues>
              </edge>
              <edge source="2" target="3"/>
            </edges>
          </graph>
        </gexf>
        """;

    private const string Gml = """
        # graph [ in a comment
        Creator "graph [ in a string"
        graph [
          directed 1
          edge [ source 1 target 2 weight 2.5 graphics [ source 9 ] ]
          node[id 1 label "A &amp; a"]
          node [ id 2 label "B" note "two
            lines ]" ]
          node [ id 3 label "&#199;" ]
          node [ label "D" id 4 ]
          edge [ target 1 source 2 value 3 ]
          edge [ source 2 target 3 weight 1 ]
        ]
        """;

    private const string Pajek =
        "*Vertices 4\n1 \"A & a\" 0.1 0.2\n2 B\n3 \"Ç\"\n4 \"D\"\n*Edges\n1 2 2.5\n*Arcs\n2 3\n";

    private const string Start = "<graphml><graph>", End = "</graph></graphml>";

    [Theory]
    [InlineData(GraphML)]
    [InlineData(Gexf)]
    [InlineData(Gml)]
    [InlineData(Pajek)]
    public void Vertices_labels_weights_and_directions_are_read(string text)
    {
        (string, string) Load(string flags) => Loaded.Text(text, options: Loaded.Options(flags)) is var loaded
            ? (string.Join(',', loaded.Ids), loaded.Edges)
            : default;
        Assert.Contains("--ids label", Assert.Single(Loaded.Text(text).Notices));
        Assert.Empty(Loaded.Text(text, options: Loaded.Options("ids=label")).Notices);
        Assert.Equal(("1,2,3,4", "1~2 2~3"), Load(""));
        Assert.Equal(("A & a,B,D,Ç", "A & a~B B~Ç"), Load("ids=label"));
        Assert.Equal(("1,2,3,4", "1~2"), Load("min-weight=2"));
        Assert.Equal(("A & a,B,D,Ç", "A & a~B"), Load("ids=label mutual"));
    }

    [Theory]
    [InlineData("utf-16")]
    [InlineData("iso-8859-1")]
    public void XML_is_read_in_the_encoding_that_it_declares(string name)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. encoding.Preamble, .. encoding.GetBytes(GraphML.Replace("UTF-8", name))];
        Assert.Contains("Ç", Loaded.Bytes(bytes, options: Loaded.Options("ids=label")).Ids);
    }

    [Theory]
    [InlineData(GraphML)]
    [InlineData(Gexf)]
    [InlineData(Gml)]
    public void A_cut_document_is_never_a_smaller_graph(string text)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        for (int length = text.IndexOf("node", StringComparison.Ordinal); length < bytes.Length; length += 7)
        {
            Assert.Null(Mutations.TryLoad(bytes[..length], "g.txt"));
        }
    }

    [Theory]
    [InlineData("", Start + "<edge source='a'/>" + End, "an edge lacks its source or its target")]
    [InlineData("", Start + "<node/>" + End, "an id is empty")]
    [InlineData("", Start + "<hyperedge/>" + End, "a <hyperedge> cannot be read")]
    [InlineData("", Start + "</graph><graph>" + End, "a second graph begins")]
    [InlineData("", Start + "<node id='a'/>" + End + Start + End, "the XML is cut short or malformed")]
    [InlineData("format=gexf", Start + End, "the root element is not <gexf>")]
    [InlineData("min-weight=1", Start + "<edge source='a' target='b'/>" + End, "an edge has no weight")]
    [InlineData("min-weight=1", "graph [ edge [ source 1 target 2 weight \"x\" ] ]", "the weight 'x' is no number")]
    [InlineData("", "graph [ edge [ source 1 source 2 ] ]", "the key 'source' stands twice")]
    [InlineData("", "graph [ node [ id 1 node [ id 2 ] ] ]", "this node is misplaced")]
    [InlineData("mutual", "graph [ edge [ source 1 target 2 ] directed 1 ]", "--mutual needs 'directed' above")]
    [InlineData("ids=label", "graph [ node [ id 1 ] ]", "the vertex '1' has no label")]
    [InlineData("ids=label", "graph [ node [ id 1 label 7 ] node [ id 2 label 7 ] ]", "the label '7' is not")]
    [InlineData("", Start + "<node id='a'><node id='b'/></node>" + End, "this <node> is not directly within")]
    [InlineData("", Start + "<node id='&#0;'/>" + End, "the id '?' holds a NUL")]
    [InlineData("", Start + "<node id='&#xD800;'/>" + End, "an id holds half of a surrogate pair")]
    [InlineData("", Start + "<no\bde id='a'/>" + End, "the XML is cut short or malformed")]
    [InlineData("ids=label", "graph [ node [ id 1 label 7 ] edge [ source 1 target 2 ] ]", "the vertex '2' is not")]
    [InlineData("ids=label", "*Vertices 2\n1 a\n*Edges\n", "only 1 of 2 vertices have a label")]
    public void The_error_names_the_line_and_the_cause(string flags, string text, string cause) =>
        Assert.Contains(
            $"g.txt, line 1: {cause}", Loaded.Error(() => Loaded.Text(text, options: Loaded.Options(flags))));

    [Fact]
    public void No_entity_is_resolved()
    {
        using var folder = new TempFolder();
        string other = new Uri(folder.Write("other.dtd", "<!ENTITY e 'b'>")).AbsoluteUri;
        string Document(string type, string id) =>
            $"<!DOCTYPE graphml {type}>{Start}<edge source='a' target='{id}'/>{End}";
        Assert.Equal("a~b", Loaded.Text(Document($"SYSTEM '{other}'", "b")).Edges);
        foreach (string type in (string[])[$"SYSTEM '{other}'", "[<!ENTITY e 'b'>]"])
        {
            Assert.Contains(
                "the XML is cut short or malformed", Loaded.Error(() => Loaded.Text(Document(type, "&e;"))));
        }
    }

    [Theory]
    [InlineData(Start + "<node id='a'>", "<a>", "</a>", "</node>" + End)]
    [InlineData("graph [ node [ id 1 ", "a [ ", "] ", "] ]")]
    public void Nesting_may_reach_its_limit_but_not_pass_it(string start, string open, string close, string end)
    {
        Loaded Load(int depth) => Loaded.Text(
            string.Concat([start, .. Enumerable.Repeat(open, depth - 2), .. Enumerable.Repeat(close, depth - 2), end]));
        Assert.Single(Load(100).Ids);
        Assert.Contains("deeper than the limit of 100", Loaded.Error(() => Load(101)));
    }

    [Theory]
    [InlineData("graph [ node [ id 0 label \"0\" ] node [ id 1 label \"LABEL\" ] edge [ source 0 target 1 ] ]")]
    [InlineData("*vertices 2\n2 2 0.0 0.0 ellipse\n1 LABEL 0.0 0.0 ellipse\n*edges\n1 2 1.0\n")]
    [InlineData("<gexf><graph><node id='0'/><node id='1' label='LABEL'/></graph></gexf>")]
    [InlineData(Start + "<node id='0'/><node id='1'><data key='name'>LABEL</data></node>" + End)]
    public void Labels_are_named_exactly_where_one_differs_from_its_id(string text)
    {
        Assert.Empty(Loaded.Text(text.Replace("LABEL", "1")).Notices);
        Assert.Contains(
            "'1' is labelled '14'. --ids label", Assert.Single(Loaded.Text(text.Replace("LABEL", "14")).Notices));
    }

    [Theory]
    [InlineData("<graphml xmlns='urn:g'><data key='x'><graph/></data><graph>OTHER<node id='a'><data key='x'>"
        + "<graph><node id='ghost'/></graph>OTHER</data></node><edge source='a' target='b'><data key='x'>OTHER</data>"
        + "OTHER</edge></graph></graphml>")]
    [InlineData("<gexf xmlns='urn:g'><meta>OTHER</meta><graph><node id='a'>OTHER</node>OTHER"
        + "<edge source='a' target='b'/></graph></gexf>")]
    [InlineData("<g:graphml xmlns:g='urn:g'><graph><g:edge source='a' target='b'/></graph></g:graphml>")]
    [InlineData("<graphml><graph xmlns='http://graphml.graphdrawing.org/xmlns'><edge source='a' target='b'/>" + End)]
    public void Data_and_other_namespaces_hold_no_part_of_the_graph(string text)
    {
        const string Other = "<f:graph xmlns:f='urn:f'><f:node id='ghost'/><edge source='ghost' target='a'/></f:graph>";
        var loaded = Loaded.Text(text.Replace("OTHER", Other));
        Assert.Equal(("a~b", 2), (loaded.Edges, loaded.Ids.Length));
        Assert.Equal(text.Contains("OTHER"), loaded.Notices.Exists(notice => notice.Contains("another namespace")));
    }

    [Theory]
    [InlineData("", Start + "<node id='1'/><node id='ID'/><edge source='1' target='ID'/>" + End)]
    [InlineData("", "<gexf><graph><node id='ID'/><node id='1'/><edge source='1' target='ID'/></graph></gexf>")]
    [InlineData("", "graph [ edge [ source 1 target ID ] node [ id 1 ] node [ id ID ] ]")]
    [InlineData("ids=label", "*Vertices 2\n1 1\n2 ID\n*Edges\n1 2\n")]
    public void Declared_vertices_that_spell_one_number_stay_apart(string flags, string text)
    {
        Loaded Load(string id) => Loaded.Text(text.Replace("ID", id), options: Loaded.Options(flags));
        Assert.Equal(("1~1.0", "1~1e0", "1~2"), (Load("1.0").Edges, Load("1e0").Edges, Load("2.0").Edges));
        Assert.Contains("read as text", Assert.Single(Load("1.0").Notices));
    }

    [Fact]
    public void Only_two_declarations_keep_two_spellings_apart()
    {
        string nodes = string.Concat(Enumerable.Range(0, 1000).Select(id => $"<node id='{id}'/>"));
        Assert.Equal("1~2", Loaded.Text($"{Start}{nodes}{nodes}<edge source='1.0' target='2'/>{End}").Edges);
        Assert.Equal(1001, Loaded.Text($"{Start}{nodes}<node id='7.0'/>{End}").Ids.Length);
        Assert.Contains("spell the number 7", Loaded.Error(
            () => Loaded.Text($"{Start}{nodes}<node id='07'/>{End}", options: Loaded.Options("ids=integer"))));
    }

    [Theory]
    [InlineData("\b", "\b")]
    [InlineData("\u001F\u0001\uFFFF", "\u001F\u0001\uFFFF")]
    [InlineData("&#27;", "\u001B")]
    [InlineData("&#55357;&#56832;", "😀")]
    public void Control_characters_are_passed_over_in_data_and_kept_in_ids(string written, string meant)
    {
        string text = $"<?xml version='1.1'?><!--{written}-->{Start}<node id='a' note='{written}'><data key='d'>"
            + $"{written}<![CDATA[{written}]]></data></node><edge source='a' target='a{written}z'/>{End}";
        Assert.Equal(["a", $"a{meant}z"], Loaded.Text(text).Ids);
    }

    [Fact]
    public void Zeros_in_unused_text_are_damage()
    {
        string text = $"{Start}{new string('\n', 40_000)}{string.Concat(Enumerable.Repeat("<desc/>\n", 400))}"
            + $"<node id='a'><data key='d'>\0\0</data></node>{End}";
        Assert.Contains("malformed", Loaded.Error(() => Loaded.Text(text)));
    }

    [Theory]
    [InlineData("<!--", "a <gexf> b\n", "-->" + Start + "<edge source='1' target='2'/>" + End)]
    [InlineData("", "<!-- a -->", "<gexf><graph><edge source='1' target='2'/></graph></gexf>")]
    [InlineData("<!DOCTYPE graphml [", "<!ENTITY e 'b'>", "]>" + Start + "<edge source='1' target='2'/>" + End)]
    [InlineData("<?xml version='1.0'?>", " ", Start + "<edge source='1' target='2'/>" + End)]
    [InlineData("", "# a comment\n", "Creator \"me\"\ngraph\n[ edge [ source 1 target 2 ] ]")]
    public void Whatever_stands_above_the_root_may_be_long(string start, string filler, string end)
    {
        int fitting = ((32 << 10) - start.Length) / filler.Length;
        foreach (int count in Enumerable.Range(fitting - 10, 12).Append(20 * fitting))
        {
            Assert.Equal("1~2", Loaded.Text(start + string.Concat(Enumerable.Repeat(filler, count)) + end).Edges);
        }
    }

    [Fact]
    public void A_tag_with_too_many_attributes_is_refused_before_its_end()
    {
        string Tag(int count) =>
            $"{Start}<node id='a'{string.Concat(Enumerable.Range(1, count - 1).Select(i => $" a{i}=''"))}";
        Assert.Single(Loaded.Text($"{Tag(10_000)}/>{End}").Ids);
        Assert.Contains("limit of 10000 attributes", Loaded.Error(() => Loaded.Text($"{Tag(10_001)}/>{End}")));
        Assert.Contains("limit of 10000 attributes", Loaded.Error(() => Loaded.Text(Tag(50_000))));
    }

    [Fact]
    public void A_tag_below_the_limit_is_read_whatever_follows_it()
    {
        string Node(int length) => $"<{new string('a', length)}/><node id='a'/>";
        Assert.Single(Loaded.Text($"{Start}{Node(15 << 20)}{Node(3 << 20)}{End}").Ids);
    }

    [Fact]
    public void An_endless_comment_is_refused() => Assert.Contains(
        "limit of 16 MiB", Loaded.Error(() => Loaded.Text($"<!--{new string('a', 17 << 20)}-->{Start}{End}")));

    [Fact]
    public void An_endless_tag_is_refused() => Assert.Contains(
        "limit of 16 MiB", Loaded.Error(() => Loaded.Text($"{Start}<node id='{new string('a', 17 << 20)}'/>{End}")));
}
