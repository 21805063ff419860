using System.Text;
using System.Xml;
using QCStream.Runs.Results;

namespace QCStream.Runs.Export;

/// <summary>Writes vertices and edges with their communities, in an XML format that drawing programs read.</summary>
internal abstract class XmlDrawing(XmlWriter xml)
{
    private const string Community = "community_id", Rank = "rank", Family = "family_id";

    private static readonly (string Name, bool IsNumber)[] OfVertices =
        [(Community, false), (Rank, true), (Family, false)];

    private static readonly XmlWriterSettings Settings = new()
    {
        Encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
        Indent = true,
        NewLineChars = "\n",
        NewLineHandling = NewLineHandling.Entitize,
    };

    private XmlWriter Xml => xml;

    public static void Write(SelectedGraph graph, Stream file, bool asGexf)
    {
        using var xml = XmlWriter.Create(file, Settings);
        XmlDrawing drawing = asGexf ? new Gexf(xml) : new GraphML(xml);
        drawing.Begin();
        foreach (var (vertex, community) in graph.Vertices())
        {
            ref Figures figures = ref graph.FiguresOf(community);
            xml.WriteStartElement("node");
            drawing.BeginVertex(Checked(graph.Ids.Text(vertex), figures.Rank));
            drawing.Value(Community, HexId.Text(figures.Id));
            drawing.Value(Rank, XmlConvert.ToString(figures.Rank));
            if (figures.Family is { } family)
            {
                drawing.Value(Family, HexId.Text(family));
            }

            drawing.EndVertex();
        }

        drawing.BeginEdges();
        long written = 0;
        graph.ForEachBatch((edges, count) =>
        {
            foreach (var (source, target, community) in edges.Slice(0, count))
            {
                xml.WriteStartElement("edge");
                xml.WriteAttributeString("source", graph.Ids.Text(source));
                xml.WriteAttributeString("target", graph.Ids.Text(target));
                drawing.Edge(written++, community < 0 ? null : HexId.Text(graph.FiguresOf(community).Id));
                xml.WriteEndElement();
            }
        });
        xml.WriteEndDocument();
    }

    protected abstract void Begin();

    protected abstract void BeginVertex(string id);

    protected abstract void Value(string key, string value);

    protected virtual void EndVertex() => Xml.WriteEndElement();

    protected virtual void BeginEdges()
    {
    }

    protected abstract void Edge(long number, string? community);

    private static string Checked(string id, int rank)
    {
        try
        {
            return XmlConvert.VerifyXmlChars(id);
        }
        catch (XmlException error)
        {
            throw new InputException($"The id '{id}' in rank {rank} holds a character that XML cannot carry; export to "
                + ".csv or .parquet.", error);
        }
    }

    /// <summary>Starts an element with attributes.</summary>
    private void Start(string element, params ReadOnlySpan<(string Name, string Value)> attributes)
    {
        xml.WriteStartElement(element);
        foreach (var (name, value) in attributes)
        {
            xml.WriteAttributeString(name, value);
        }
    }

    private void Empty(string element, params ReadOnlySpan<(string Name, string Value)> attributes)
    {
        Start(element, attributes);
        xml.WriteEndElement();
    }

    private sealed class GraphML(XmlWriter xml) : XmlDrawing(xml)
    {
        private const string Label = "label", OfEdge = "edge_community_id";

        protected override void Begin()
        {
            Xml.WriteStartElement("graphml", "http://graphml.graphdrawing.org/xmlns");
            foreach (var (name, isNumber) in OfVertices.Prepend((Label, false)))
            {
                Empty("key", ("id", name), ("for", "node"), ("attr.name", name),
                    ("attr.type", isNumber ? "int" : "string"));
            }

            Empty("key", ("id", OfEdge), ("for", "edge"), ("attr.name", Community), ("attr.type", "string"));
            Start("graph", ("edgedefault", "undirected"));
        }

        protected override void BeginVertex(string id)
        {
            Xml.WriteAttributeString("id", id);
            Value(Label, id);
        }

        protected override void Value(string key, string value)
        {
            Start("data", ("key", key));
            Xml.WriteString(value);
            Xml.WriteEndElement();
        }

        protected override void Edge(long number, string? community)
        {
            if (community is not null)
            {
                Value(OfEdge, community);
            }
        }
    }

    /// <summary>Version 1.2, the newest that networkx 2 reads.</summary>
    private sealed class Gexf(XmlWriter xml) : XmlDrawing(xml)
    {
        protected override void Begin()
        {
            Xml.WriteStartElement("gexf", "http://www.gexf.net/1.2draft");
            Xml.WriteAttributeString("version", "1.2");
            Start("graph", ("mode", "static"), ("defaultedgetype", "undirected"));
            Declare("node", OfVertices);
            Declare("edge", [(Community, false)]);
            Start("nodes");
        }

        protected override void BeginVertex(string id)
        {
            Xml.WriteAttributeString("id", id);
            Xml.WriteAttributeString("label", id);
            Start("attvalues");
        }

        protected override void Value(string key, string value) => Empty("attvalue", ("for", key), ("value", value));

        protected override void EndVertex()
        {
            Xml.WriteEndElement();
            base.EndVertex();
        }

        protected override void BeginEdges()
        {
            Xml.WriteEndElement();
            Start("edges");
        }

        protected override void Edge(long number, string? community)
        {
            Xml.WriteAttributeString("id", XmlConvert.ToString(number));
            if (community is not null)
            {
                Start("attvalues");
                Value(Community, community);
                Xml.WriteEndElement();
            }
        }

        private void Declare(string of, (string Name, bool IsNumber)[] attributes)
        {
            Start("attributes", ("class", of));
            foreach (var (name, isNumber) in attributes)
            {
                Empty("attribute", ("id", name), ("title", name), ("type", isNumber ? "integer" : "string"));
            }

            Xml.WriteEndElement();
        }
    }
}
