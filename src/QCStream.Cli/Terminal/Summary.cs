using System.Globalization;
using System.Text;
using QCStream.Runs;
using QCStream.Runs.Results;

namespace QCStream.Cli.Terminal;

/// <summary>What a run prints: the answer first, then the leading communities, then where the rest is.</summary>
internal static class Summary
{
    private const int MembersWidth = 31;

    public static void Print(StoredResult result, bool json, TextWriter output) =>
        output.Write(json ? result.Record.ToJson() : Describe(result));

    private static string Describe(StoredResult result)
    {
        var (record, graph) = (result.Record, result.Record.Graph);
        var text = new StringBuilder();
        void Line(string label, string value) => text.Append(label.PadRight(9)).AppendLine(value);

        Line("Largest", Verdict(record));
        if (IsTooDenseForTwoKinds(record))
        {
            Line("", "The graph is bipartite, and no group of two kinds is much denser than a half.");
            Line("", "Try the edge model with --gamma 0.45 --lambda 0.3 --min-size 8.");
        }

        if (record.Communities > 0 || record.IsPartial)
        {
            Line("List", ProofText.OfList(record));
        }

        if (record.Communities > 1)
        {
            Line("Ranks", ProofText.OfRanks(result.Digest.OptimalRanks, record.Communities));
        }

        if (record.Changes is { } changes)
        {
            Line("Changes", ChangeText.Counts(changes));
            foreach (ChangeRecord change in changes.Largest)
            {
                Line("", ChangeText.Of(change));
            }
        }

        Line("Model", ModelOf(record.Model));
        Line("Graph", $"{Text.Count(graph.Vertices, "vertex", "vertices")}, "
            + $"{Text.Count(graph.Edges, "edge", "edges")}, degeneracy {graph.Degeneracy:N0}{Dropped(graph)}");
        if (record.Communities > 0)
        {
            text.AppendLine().AppendLine("Rank    Size      Edges  Density  Min degree  Members");
            foreach (var row in result.Digest.Leaders)
            {
                text.Append(CultureInfo.InvariantCulture,
                    $"{row.Rank,4} {row.Size,7:N0} {row.Edges,10:N0} {row.Density,8:F3} {row.MinDegree,11:N0}  ");
                text.AppendLine(Preview(row.Members));
            }

            if (record.Communities - result.Digest.Leaders.Count is > 0 and var more)
            {
                int last = result.Digest.SmallestSize;
                text.AppendLine(CultureInfo.InvariantCulture, $"      and {more:N0} more, down to size {last:N0}");
            }

            text.AppendLine();
        }

        var seconds = record.Seconds;
        Line("Time", $"{seconds["total"]:F2} s: ingest {seconds["ingest"]:F2}, peel {seconds["peel"]:F2}, "
            + $"search {seconds["search"]:F2}, write {seconds["write"]:F2}");
        Line("Stopped", Reason(record));
        if (record.CoveredVertices is > 0 and var covered)
        {
            Line("Covered", $"{covered:N0} vertices, {Text.Percent((double)covered / graph.Vertices)} of the graph");
        }

        if (record is { Communities: > 1, Families: { } families })
        {
            string links = Text.Count(families.Links, "link", "links");
            Line("Families", $"{families.Count:N0}, from {links} between communities");
        }

        Line("Result", $"{Text.Count(record.Communities, "community", "communities")} in {Text.Safe(result.Folder)}"
            + (File.Exists(Path.Combine(result.Folder, ResultFolder.Report)) ? $" (open {ResultFolder.Report})" : ""));
        return text.ToString();
    }

    private static string Verdict(RunRecord record) => record.Best switch
    {
        null when record.IsPartial => "none found before the search was stopped",
        null when IsTooDenseForTwoKinds(record) => $"none found of {record.Options["min_size"]} or more vertices",
        null => $"none found of {record.Options["min_size"]} or more vertices; try "
            + (record.Model.K is null ? "a lower --gamma" : "a higher --k") + " or a lower --min-size",
        { Optimal: true } best => $"{best.Size:N0} vertices, optimal",
        var best => $"{best.Size:N0} vertices; none has more than {record.UpperBound:N0} "
            + $"(gap {record.UpperBound - best.Size:N0})",
    };

    private static bool IsTooDenseForTwoKinds(RunRecord record) =>
        record.Bipartite is true && !(record.Model.Gamma <= 0.5m);

    public static string ModelOf(ModelRecord model) =>
        (model.K is { } k ? $"plex, k {k}" : $"{model.Name}, gamma {model.Gamma}")
        + (model.Lambda is { } lambda ? $", lambda {lambda}" : "")
        + (model.Connected ? "" : ", disconnected sets allowed");

    private static string Dropped(GraphRecord graph) => graph.SelfLoops + graph.Duplicates == 0
        ? ""
        : $" (dropped {Text.Count(graph.SelfLoops, "self-loop", "self-loops")}, "
            + $"{Text.Count(graph.Duplicates, "duplicate", "duplicates")})";

    private static string Reason(RunRecord record) => record.StoppedBy switch
    {
        "proof" => $"by proof; it shows {ProofText.Proved(record)}",
        "stall" => "when nothing improved any more; --time-limit searches longer",
        "target" => "at the target size",
        "steps" => "at the step limit",
        "time" => "at the time limit",
        _ => "by a signal; this is the best so far, and --resume continues",
    };

    private static string Preview(string[] members)
    {
        var line = new StringBuilder();
        foreach (string member in members)
        {
            string shown = Text.Safe(member);
            if (line.Length + shown.Length > MembersWidth)
            {
                return line.Length > 0
                    ? $"{line}..."
                    : $"{string.Concat(shown.EnumerateRunes().Take(MembersWidth))}...";
            }

            line.Append(shown).Append(", ");
        }

        return line.ToString(0, line.Length - 2);
    }
}
