using System.Runtime.InteropServices;
using QCStream.Ingest.Reading;
using QCStream.Ingest.Tables;

namespace QCStream.Ingest.Formats;

/// <summary>
/// GraphML. The vertices and edges of nested graphs belong to the one around them, but nothing within data does.
/// </summary>
internal sealed class GraphMLFormat : ITextFormat
{
    private const string Root = "graphml";

    public GraphFormat Kind => GraphFormat.GraphML;

    public bool HasLabels => true;

    public bool Recognises(TextHead head) => XmlElements.HasRoot(head, Root);

    public void Read(TextHead head, ReadContext context) => XmlElements.Read(head, context, Root, (xml, graph) =>
        new Parser(xml, graph, new EdgeWeights(head.Name, context, ColumnNames.WeightRank)).ReadRoot());

    private sealed class Parser(XmlElements xml, GraphElements graph, EdgeWeights weights)
    {
        private static readonly string[] LabelNames = ["label", "name"];

        /// <summary>
        /// What each key is called on a vertex and on an edge. Writers declare keys for the wrong kind, for both under
        /// one id, or not at all, so a key for the other kind serves too, and the id is the name of an unknown one.
        /// </summary>
        private readonly Dictionary<string, string> vertexKeys = [], edgeKeys = [];

        public void ReadRoot()
        {
            foreach (string element in xml.Descendants())
            {
                if (element == "graph")
                {
                    graph.BeginGraph(xml.Line);
                }

                ReadOther(element);
            }

            weights.Finish();
        }

        private void ReadOther(string element)
        {
            switch (element)
            {
                case "key": ReadKey(); break;
                case "graph": ReadGraph(); break;
                case "data" or "desc" or "port": xml.Skip(); break;
                case "hyperedge" or "locator":
                    throw graph.Error(xml.Line, $"a <{element}> cannot be read. Export plain edges.");
                case "node" or "edge":
                    throw graph.Error(xml.Line, $"this <{element}> is not directly within a <graph>. Move it there.");
            }
        }

        private void ReadKey()
        {
            long line = xml.Line;
            string id = xml["id"] ?? "", name = xml["attr.name"] ?? id, domain = xml["for"] ?? "all";
            string fallback = xml.TextOf("default");
            vertexKeys[id] = domain is "node" or "all" ? name : vertexKeys.GetValueOrDefault(id, name);
            edgeKeys[id] = domain is "edge" or "all" ? name : edgeKeys.GetValueOrDefault(id, name);
            if (domain is "edge" or "all")
            {
                weights.Declare(line, name, fallback == "" ? null : fallback);
            }
        }

        private void ReadGraph()
        {
            bool isUndirected = xml["edgedefault"] == "undirected";
            foreach (string element in xml.Descendants())
            {
                switch (element)
                {
                    case "node": ReadNode(); break;
                    case "edge": ReadEdge(isUndirected); break;
                    default: ReadOther(element); break;
                }
            }
        }

        private void ReadNode()
        {
            var (line, id) = (xml.Line, xml["id"]);
            (int Rank, string? Text) label = (int.MaxValue, null);
            foreach (string element in xml.Descendants())
            {
                if (element == "data")
                {
                    // yEd keeps the label among the shapes.
                    int rank = LabelRank(NameOfData(vertexKeys));
                    string text = rank < LabelNames.Length ? xml.Text() : xml.TextOf("NodeLabel");
                    label = rank < label.Rank && text != "" ? (rank, text) : label;
                }
                else if (element != "locator")
                {
                    ReadOther(element);
                }
            }

            graph.AddVertex(line, id, label.Text);
        }

        private void ReadEdge(bool isUndirected)
        {
            var (line, source, target) = (xml.Line, xml["source"], xml["target"]);
            isUndirected = xml["directed"] is { } directed ? directed is "false" or "0" : isUndirected;

            // The edges of a graph within this edge are weighed first.
            List<(string Name, string Text)>? data = null;
            foreach (string element in xml.Descendants())
            {
                if (element == "data" && NameOfData(edgeKeys) is var name && weights.Wants(name))
                {
                    (data ??= []).Add((name, xml.Text()));
                }
                else
                {
                    ReadOther(element);
                }
            }

            foreach (var (name, text) in CollectionsMarshal.AsSpan(data))
            {
                weights.Offer(line, name, text);
            }

            graph.AddEdge(line, source, target, isUndirected, weights.Take(line));
        }

        /// <summary>The least is the surest.</summary>
        private static int LabelRank(string name)
        {
            int rank = 0;
            while (rank < LabelNames.Length && !name.Equals(LabelNames[rank], StringComparison.OrdinalIgnoreCase))
            {
                rank++;
            }

            return rank;
        }

        private string NameOfData(Dictionary<string, string> keys) =>
            xml["key"] is { } key ? keys.GetValueOrDefault(key, key) : "";
    }
}
