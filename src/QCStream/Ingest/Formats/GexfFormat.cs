using QCStream.Ingest.Reading;
using QCStream.Ingest.Tables;

namespace QCStream.Ingest.Formats;

/// <summary>GEXF. Nested vertices count like the others, and a dynamic graph has all edges that it ever had.</summary>
internal sealed class GexfFormat : ITextFormat
{
    private const string Root = "gexf";

    public GraphFormat Kind => GraphFormat.Gexf;

    public bool HasLabels => true;

    public bool Recognises(TextHead head) => XmlElements.HasRoot(head, Root);

    public void Read(TextHead head, ReadContext context) => XmlElements.Read(head, context, Root, ReadRoot);

    private static void ReadRoot(XmlElements xml, GraphElements graph)
    {
        string? defaultType = null, attributeClass = null, weightKey = null;
        foreach (string element in xml.Descendants())
        {
            switch (element)
            {
                case "graph":
                    graph.BeginGraph(xml.Line);
                    defaultType = xml["defaultedgetype"];
                    break;
                case "attributes": attributeClass = xml["class"]; break;
                case "attribute" when attributeClass == "edge" && xml["title"] is "weight" or "Weight":
                    weightKey = xml["id"];
                    break;
                case "node": graph.AddVertex(xml.Line, xml["id"], xml["label"]); break;
                case "edge": ReadEdge(xml, graph, defaultType, weightKey ?? "weight"); break;
            }
        }
    }

    /// <summary>
    /// An edge is undirected and weighs 1 unless it says otherwise. Of changing weights the greatest counts.
    /// </summary>
    private static void ReadEdge(XmlElements xml, GraphElements graph, string? defaultType, string weightKey)
    {
        var (line, source, target, type) = (xml.Line, xml["source"], xml["target"], xml["type"] ?? defaultType);
        double? weight = graph.Weight(line, xml["weight"]);
        double? changing = xml.Descendants().Where(element => element == "attvalue" && xml["for"] == weightKey)
            .Max(_ => graph.Weight(xml.Line, xml["value"]));
        graph.AddEdge(line, source, target, type != "directed", changing ?? weight ?? 1);
    }
}
