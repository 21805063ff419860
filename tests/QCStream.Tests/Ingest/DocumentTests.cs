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
        Assert.Empty(Loaded.Text(text).Notices);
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
    [InlineData("ids=label", "graph [ node [ id 1 label 7 ] node [ id 2 label 7.0 ] ]", "the label '7.0' is not")]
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

    [Fact]
    public void An_endless_tag_is_refused() => Assert.Contains(
        "limit of 16 MiB", Loaded.Error(() => Loaded.Text($"{Start}<node id='{new string('a', 17 << 20)}'/>{End}")));
}
