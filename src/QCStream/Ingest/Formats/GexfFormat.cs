using QCStream.Ingest.Reading;
using QCStream.Ingest.Tables;

namespace QCStream.Ingest.Formats;

/// <summary>GEXF. Nested vertices count like the others, and a dynamic graph has all edges that it ever had.</summary>
internal sealed class GexfFormat : ITextFormat
{
    private const string Root = "gexf", Weight = "weight";

    public GraphFormat Kind => GraphFormat.Gexf;

    public bool HasLabels => true;

    public bool Recognises(TextHead head) => XmlElements.HasRoot(head, Root);

    public void Read(TextHead head, ReadContext context) => XmlElements.Read(head, context, Root, (xml, graph) =>
        new Parser(xml, graph, new EdgeWeights(head.Name, context, RankOf)).ReadRoot());

    /// <summary>
    /// No other name is guessed: Gephi leaves out a weight of 1, so any edge may be the first to have one.
    /// </summary>
    private static int RankOf(string name) => name.Equals(Weight, StringComparison.OrdinalIgnoreCase) ? 0 : -1;

    private sealed class Parser(XmlElements xml, GraphElements graph, EdgeWeights weights)
    {
        /// <summary>Of the edges' attributes, by id.</summary>
        private readonly Dictionary<string, string> titles = [];

        public void ReadRoot()
        {
            string? defaultType = null, attributeClass = null;
            foreach (string element in xml.Descendants())
            {
                switch (element)
                {
                    case "graph":
                        graph.BeginGraph(xml.Line);
                        defaultType = xml["defaultedgetype"];
                        break;
                    case "attributes": attributeClass = xml["class"]; break;
                    case "attribute" when attributeClass == "edge": ReadAttribute(); break;
                    case "meta" or "attribute" or "attvalues": xml.Skip(); break;
                    case "node": graph.AddVertex(xml.Line, xml["id"], xml["label"]); break;
                    case "edge": ReadEdge(xml["type"] ?? defaultType); break;
                }
            }

            weights.Finish();
        }

        private void ReadAttribute()
        {
            var (line, id) = (xml.Line, xml["id"] ?? "");
            titles[id] = xml["title"] ?? id;
            weights.Declare(line, titles[id], xml.TextOf("default") is not "" and var text ? text : null);
        }

        /// <summary>
        /// An edge is undirected and weighs 1 unless it says otherwise. Its values, which may change over time, come
        /// before the weight in its tag.
        /// </summary>
        private void ReadEdge(string? type)
        {
            var (line, source, target, weight) = (xml.Line, xml["source"], xml["target"], xml[Weight]);
            foreach (string element in xml.Descendants())
            {
                // Version 1.0 says 'id' for 'for'.
                if (element == "attvalue" && (xml["for"] ?? xml["id"]) is { } id)
                {
                    weights.Offer(xml.Line, titles.GetValueOrDefault(id, id), xml["value"]);
                }
            }

            bool isOwnWeight = weights.IsWeight(Weight);
            weights.Offer(line, Weight, isOwnWeight && weights.IsFound ? null : weight);
            graph.AddEdge(line, source, target, type != "directed", weights.Take(line, isOwnWeight ? 1 : null));
        }
    }
}
