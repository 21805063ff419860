using System.Text;
using System.Text.RegularExpressions;
using QCStream.Ingest.Messages;
using QCStream.Ingest.Reading;
using QCStream.Ingest.Tables;
using Token = QCStream.Ingest.Formats.GmlTokens.Kind;

namespace QCStream.Ingest.Formats;

/// <summary>The Graph Modelling Language: <c>graph [ node [ id 1 ] edge [ source 1 target 2 ] ]</c>.</summary>
internal sealed partial class GmlFormat : ITextFormat
{
    public GraphFormat Kind => GraphFormat.Gml;

    public bool HasLabels => true;

    public bool Recognises(TextHead head) => head.Start.Contains('[') && Start().IsMatch(head.Start);

    public void Read(TextHead head, ReadContext context)
    {
        var graph = new GraphElements(head.Name, context);
        new Parser(new GmlTokens(head.Source), graph).ReadList(Part.File, 0);
        graph.Finish();
    }

    /// <summary>Comments and pairs such as <c>Creator "me"</c> may come first.</summary>
    [GeneratedRegex(
        """\A(?>\s+|#.*|(?!graph\b)[a-z]\w*[ \t]+("[^"]*"|[\d.]+))*graph\s*\[""",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Start();

    private enum Part
    {
        File,
        Graph,
        Node,
        Edge,
        Other,
    }

    private sealed class Parser(GmlTokens tokens, GraphElements graph)
    {
        private static readonly string[] Keys =
            ["graph", "node", "edge", "directed", "id", "label", "name", "source", "target", "weight", "value"];

        private bool isDirected, hasEdges;

        /// <summary>Reads keys and their values up to the bracket that closes them.</summary>
        public void ReadList(Part part, int depth)
        {
            long line = tokens.Line;
            graph.CheckDepth(line, depth);
            Dictionary<string, string>? values = part is Part.Node or Part.Edge ? [] : null;
            for (Token token; (token = tokens.Next()) != (part == Part.File ? Token.End : Token.Close);)
            {
                string key = token == Token.Word ? KeyOf(tokens.Bytes) : throw Unfit(token, "key");
                token = tokens.Next();
                if (token == Token.Open)
                {
                    ReadList(Begin(part, key), depth + 1);
                }
                else if (token is not (Token.Word or Token.String))
                {
                    throw Unfit(token, "value");
                }
                else if (key != "" && values?.TryAdd(key, tokens.Text) == false && key is "id" or "source" or "target")
                {
                    throw graph.Error(tokens.Line, $"the key '{key}' stands twice. Check the brackets.");
                }
                else if ((part, key) is (Part.Graph, "directed"))
                {
                    Direct(tokens.Text != "0");
                }
            }

            string? Get(string key) => values!.GetValueOrDefault(key);
            if (part == Part.Node)
            {
                graph.AddVertex(line, Get("id"), Get("label") ?? Get("name"));
            }
            else if (part == Part.Edge)
            {
                hasEdges = true;
                double? weight = graph.Weight(line, Get("weight") ?? Get("value"));
                graph.AddEdge(line, Get("source"), Get("target"), !isDirected, weight);
            }
        }

        /// <summary>"" for a key that has no meaning here.</summary>
        private static string KeyOf(ReadOnlySpan<byte> word)
        {
            foreach (string key in Keys)
            {
                if (Ascii.EqualsIgnoreCase(word, key))
                {
                    return key;
                }
            }

            return "";
        }

        private Part Begin(Part outer, string key)
        {
            if ((outer, key) is (Part.File, "graph"))
            {
                graph.BeginGraph(tokens.Line);
                return Part.Graph;
            }

            return key is not ("node" or "edge") || outer == Part.Other ? Part.Other
                : outer != Part.Graph ? throw graph.Error(tokens.Line, $"this {key} is misplaced. Check the brackets.")
                : key == "node" ? Part.Node
                : Part.Edge;
        }

        private void Direct(bool directed) => isDirected = directed && hasEdges && graph.NeedsDirection
            ? throw graph.Error(tokens.Line, "--mutual needs 'directed' above the edges. Move this line up.")
            : directed;

        private InputException Unfit(Token token, string wanted) => graph.Error(tokens.Line, token == Token.End
            ? $"the GML ends before its brackets are closed, so the file is cut short. {Faults.FetchAgain}"
            : $"a {wanted} is missing here. Check the brackets and quotes, or --format.");
    }
}
