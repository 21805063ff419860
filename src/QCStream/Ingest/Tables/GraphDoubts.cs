using QCStream.Graphs;
using QCStream.Ingest.Text;

namespace QCStream.Ingest.Tables;

/// <summary>
/// Looks at the finished graph for the marks of a misread table, which the first rows of a sorted file can hide.
/// </summary>
internal static class GraphDoubts
{
    public static void Announce(StoredGraph graph, string name, ReadContext context)
    {
        if (context is { MissingValue: not null, Options.Ids: IdType.Auto } && graph.Ids.AreText)
        {
            AnnounceMissingValues(graph, name, context);
        }
    }

    /// <summary>With one neighbour such a vertex joins nothing, whatever it stands for.</summary>
    private static void AnnounceMissingValues(StoredGraph graph, string name, ReadContext context)
    {
        string[] sides = context.Options.Bipartite ? ["r", "c"] : [""];
        foreach (string id in sides.SelectMany(side => Digits.MissingSpellings.Select(spelling => side + spelling)))
        {
            if (graph.Ids.Find(id) is >= 0 and int vertex && graph.Csr.Degree(vertex) is > 1 and int degree)
            {
                context.Notice(name, $"{Faults.Quote(id)} is one vertex with {degree} neighbours. If it stands for a "
                    + "missing id, remove its rows; --ids text says that it is a name.");
            }
        }
    }
}
