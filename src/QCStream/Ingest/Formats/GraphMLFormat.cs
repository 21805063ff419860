using QCStream.Ingest.Reading;
using QCStream.Ingest.Tables;

namespace QCStream.Ingest.Formats;

/// <summary>GraphML. The vertices and edges of nested graphs belong to the one around them.</summary>
internal sealed class GraphMLFormat : ITextFormat
{
    private const string Root = "graphml";

    public GraphFormat Kind => GraphFormat.GraphML;

    public bool HasLabels => true;

    public bool Recognises(TextHead head) => XmlElements.HasRoot(head, Root);

    public void Read(TextHead head, ReadContext context) =>
        XmlElements.Read(head, context, Root, (xml, graph) => new Parser(xml, graph).ReadRoot());

    private sealed class Parser(XmlElements xml, GraphElements graph)
    {
        private static readonly string[] LabelNames = ["label", "name"];

        /// <summary>By key, how surely it is the label or the weight; the least is the surest.</summary>
        private readonly Dictionary<string, int> labelKeys = [], weightKeys = [];
        private string? defaultWeight;

        public void ReadRoot()
        {
            foreach (string element in xml.Descendants())
            {
                if (element == "key")
                {
                    ReadKey();
                }
                else if (element == "graph")
                {
                    graph.BeginGraph(xml.Line);
                    ReadGraph();
                }
            }
        }

        private void ReadKey()
        {
            string id = xml["id"] ?? "", name = (xml["attr.name"] ?? id).ToLowerInvariant();
            string domain = xml["for"] ?? "all";
            if (domain is "node" or "all" && Array.IndexOf(LabelNames, name) is >= 0 and int place)
            {
                labelKeys[id] = place;
            }

            // Writers declare one key for each type of a name, and only the surest name is the weight.
            int rank = domain is "edge" or "all" ? ColumnNames.WeightRank(name) : -1;
            int surest = weightKeys.Values.DefaultIfEmpty(int.MaxValue).Min();
            if (rank >= 0 && rank <= surest)
            {
                if (rank < surest)
                {
                    weightKeys.Clear();
                    defaultWeight = null;
                }

                weightKeys[id] = rank;
                defaultWeight = xml.Descendants().Contains("default") ? xml.Text() : defaultWeight;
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
                    case "data": xml.Text(); break;
                    case "hyperedge" or "locator":
                        throw graph.Error(xml.Line, $"a <{element}> cannot be read. Export plain edges.");
                }
            }
        }

        private void ReadNode()
        {
            var (line, id) = (xml.Line, xml["id"]);
            (int Rank, string? Text) label = (int.MaxValue, null);
            foreach (string element in xml.Descendants())
            {
                // yEd keeps the label among the shapes.
                int rank = element == "data" ? labelKeys.GetValueOrDefault(xml["key"] ?? "", int.MaxValue)
                    : element == "NodeLabel" ? LabelNames.Length
                    : int.MaxValue;
                label = rank < label.Rank && xml.Text() is not "" and var text ? (rank, text) : label;
                if (element == "graph")
                {
                    ReadGraph();
                }
            }

            graph.AddVertex(line, id, label.Text);
        }

        private void ReadEdge(bool isUndirected)
        {
            var (line, source, target, weight) = (xml.Line, xml["source"], xml["target"], defaultWeight);
            isUndirected = xml["directed"] is { } directed ? directed is "false" or "0" : isUndirected;
            foreach (string element in xml.Descendants())
            {
                weight = element == "data" && weightKeys.ContainsKey(xml["key"] ?? "") ? xml.Text() : weight;
                if (element == "graph")
                {
                    ReadGraph();
                }
            }

            graph.AddEdge(line, source, target, isUndirected, graph.Weight(line, weight));
        }
    }
}
