namespace QCStream.Tests.Ingest;

/// <summary>Which attribute of a GraphML, GEXF or GML edge is its weight.</summary>
public class DocumentWeightTests
{
    /// <summary>By NAME only 1~2 reaches 5, and by 'year' only 2~3.</summary>
    private const string GraphML = """
        <graphml>KEYS<graph>
          <edge source="1" target="2"><data key="NAME">7</data><data key="year">1</data></edge>
          <edge source="2" target="3"><data key="year">9</data><data key="NAME">2</data></edge>
        </graph></graphml>
        """;

    private const string Gexf = """
        <gexf><graph>
          <attributes class="edge"><attribute id="0" title="NAME"><default>2</default></attribute>
            <attribute id="1" title="year"/></attributes>
          <attributes class="node"><attribute id="1" title="NAME"/></attributes>
          <edge source="1" target="2"><attvalue for="0" value="7"/><attvalue for="1" value="1"/></edge>
          <edge source="2" target="3"><attvalues><attvalue for="1" value="9"/></attvalues></edge>
        </graph></gexf>
        """;

    private const string Gml =
        "graph [ edge [ source 1 target 2 NAME 7 year 1 ] edge [ year 9 source 2 target 3 NAME 2 x [ NAME 8 ] ] ]";

    [Theory]
    [InlineData("")]
    [InlineData("<key id='weight' for='node' attr.name='weight'/>")]
    [InlineData("<key id='weight' for='edge' attr.name='weight'/><key id='weight' for='node' attr.name='size'/>")]
    [InlineData("<key id='weight' for='node' attr.name='size'/><key id='weight' for='edge' attr.name='weight'/>")]
    [InlineData("<key id='weight' for='graph' attr.name='Weight'/><key id='year' for='edge' attr.name='count'/>")]
    public void A_GraphML_weight_is_found_however_its_key_is_declared(string keys)
    {
        var loaded = Load(GraphML.Replace("KEYS", keys), "weight");
        Assert.Equal("1~2", loaded.Edges);
        Assert.Contains(loaded.Notices, notice => notice.Contains("reads the attribute 'weight'",
            StringComparison.OrdinalIgnoreCase));
    }

    [Theory]
    [InlineData(GraphML)]
    [InlineData(Gexf)]
    [InlineData(Gml)]
    public void The_named_attribute_is_the_weight(string text)
    {
        Assert.Equal("1~2", Load(text, "jaccard", "jaccard").Edges);
        Assert.Equal("1~2", Load(text, "Jaccard", "jaccard").Edges);
        Assert.Equal("1~2", Load(text, "value", "value").Edges);
        Assert.Equal("1~2", Load(text, "weight").Edges);
        Assert.Equal("2~3", Load(text, "weight", "year").Edges);
        Assert.Equal("2~3", Load(text, "Year", "year").Edges);
    }

    [Theory]
    [InlineData(GraphML)]
    [InlineData(Gexf)]
    [InlineData(Gml)]
    public void A_weight_that_no_edge_has_is_refused_with_those_that_they_have(string text)
    {
        foreach (string wanted in (string[])[null, "cosine", "weight"])
        {
            Assert.Contains("--weight: 'jaccard', 'year'", Loaded.Error(() => Load(text, "jaccard", wanted)));
        }
    }

    [Theory]
    [InlineData("<gexf><graph><edge source='1' target='2'/></graph></gexf>")]
    [InlineData("*Vertices 2\n*Edges\n1 2\n")]
    public void A_format_whose_edges_weigh_1_says_when_all_do(string text)
    {
        Assert.Contains(
            Loaded.Text(text, options: new() { MinWeight = 1 }).Notices, notice => notice.Contains("each weighs 1"));
        Assert.Contains("--weight", Loaded.Error(() => Load(text, "", "score")));
    }

    [Fact]
    public void The_weight_in_a_GEXF_tag_may_first_appear_on_a_late_edge()
    {
        string text = Gexf.Replace("target=\"3\"", "target=\"3\" weight=\"6\"");
        Assert.Equal("2~3", Load(text, "score").Edges);
        Assert.Equal("1~2", Load(text, "score", "score").Edges);
    }

    [Fact]
    public void Edges_are_never_weighed_by_different_attributes()
    {
        string Edges(params string[] keys) => $"<graphml><graph>{string.Concat(keys.Select(key =>
            $"<edge source='1' target='2'><data key='{key}'>7</data></edge>"))}</graph></graphml>";
        Assert.Contains("both 'score' and 'weight'", Loaded.Error(() => Load(Edges("score", "weight"), "")));
        Assert.Contains("no weight named 'weight'", Loaded.Error(() => Load(Edges("weight", "score"), "")));
    }

    /// <summary>The edges of the GML come before their vertices, so they wait for the labels.</summary>
    [Theory]
    [InlineData("graph [ edge [ source 1 target 2 weight 3 ] edge [ source 2 target 3 weight 4 ] node [ id 1 label 1 ] "
        + "node [ id 2 label 2 ] node [ id 3 label 3 ] edge [ source 2 target 1 weight 2 ] ]")]
    [InlineData("*Vertices 3\n1 1\n2 2\n3 3\n*Arcs\n1 2 3\n2 3 4\n2 1 2\n")]
    public void Repeated_edges_are_summed_and_counted_and_an_idle_filter_is_announced(string text)
    {
        foreach (IdType ids in (IdType[])[IdType.Auto, IdType.Labels])
        {
            Loaded With(ReadOptions options) => Loaded.Text(text, options: options with { Ids = ids });
            var summed = With(new() { MinWeight = 5, SumWeights = true });
            Assert.Equal(("1~2", 3), (summed.Edges, summed.Ids.Length));
            Assert.Equal("1~2", With(new() { MinCount = 2 }).Edges);
            Assert.Contains(With(new() { MinWeight = 2 }).Notices, notice => notice.Contains("keeps all 3"));
            Assert.Contains(With(new() { MinWeight = 5 }).Notices, notice => notice.Contains("no edges that reach"));
        }
    }

    [Fact]
    public void Any_of_many_keys_may_be_the_weight()
    {
        string keys = string.Concat(Enumerable.Range(0, 100_000).Select(i => $"<key id='k{i}' attr.name='weight'/>"));
        Assert.Equal("1~2", Load(GraphML.Replace("KEYS", keys), "k99999").Edges);
    }

    private static Loaded Load(string text, string name, string wanted = null) =>
        Loaded.Text(text.Replace("NAME", name), options: new() { MinWeight = 5, Weight = wanted });
}
