using System.Globalization;
using System.Text;
using QCStream.Cli.Terminal;
using QCStream.Runs.Around;
using QCStream.Runs.Results;

namespace QCStream.Cli.Around;

/// <summary>What <c>around</c> prints: the answer first, then its members.</summary>
internal static class AroundSummary
{
    /// <summary>A member is loose if the share of the others that it touches is this far below the density.</summary>
    private const decimal LooseBy = 0.1m;

    public static string Of(AnswerRecord record, AroundResult result, int minSize)
    {
        var text = new StringBuilder();
        Line(text, "Around", Text.Safe(string.Join(", ", record.Query)));
        Line(text, "Largest", Verdict(result, minSize) + result.StoppedBy switch
        {
            StopReason.Stall => "; --time-limit searches longer",
            StopReason.Signal => "; interrupted",
            _ => "",
        });
        Line(text, "Model", Summary.ModelOf(record.Model));
        if (result.Community is not { } community)
        {
            return text.ToString();
        }

        Line(text, "Edges", $"{community.Edges:N0} inside, density {community.Density:F3}; "
            + $"{community.BoundaryEdges:N0} to other vertices");
        var asked = record.Query.ToHashSet();
        var members = community.Members.Zip(community.InnerDegrees, (id, degree) => (Id: id, Degree: degree))
            .OrderByDescending(member => member.Degree).ToList();
        decimal mean = 2m * community.Edges / community.Size;
        foreach (var (id, degree) in members.Where(member => asked.Contains(member.Id)))
        {
            if (mean - degree >= LooseBy * (community.Size - 1))
            {
                Line(text, "Note", $"{Text.Safe(id)} is a loose member: it touches {degree:N0} of the other "
                    + $"{community.Size - 1:N0}, and the average member {mean:N1}");
            }
        }

        text.AppendLine().AppendLine("Inner degree  Vertex");
        foreach (var (id, degree) in members)
        {
            text.AppendLine(CultureInfo.InvariantCulture,
                $"{degree,12:N0}  {Text.Safe(id)}{(asked.Contains(id) ? "  (asked)" : "")}");
        }

        return text.ToString();
    }

    public static string Of(EachRecord record, string folder)
    {
        var text = new StringBuilder();
        Line(text, "Asked", Text.Count(record.Rows, "id", "ids")
            + (record.Status == RunRecord.Complete ? "" : $" of {record.Questions:N0}, until a signal came")
            + (record.Unknown == 0 ? "" : $"; the graph lacks {record.Unknown:N0}"));
        Line(text, "Answers", $"{record.Found:N0} with a community; {record.Proved:N0} proved optimal or to have none");
        Line(text, "Model", Summary.ModelOf(record.Model));
        long rate = (long)Math.Round(record.Rows / Math.Max(record.Seconds, 1e-4));
        Line(text, "Time", $"{record.Seconds:F2} s, {Text.Count(rate, "question", "questions")} a second");
        Line(text, "Result", $"{Text.Count(record.Communities, "community", "communities")} in {Text.Safe(folder)}");
        return text.ToString();
    }

    private static void Line(StringBuilder text, string label, string value) =>
        text.Append(label.PadRight(9)).AppendLine(value);

    private static string Verdict(AroundResult result, int minSize) => result.Community switch
    {
        null when result.UpperBound < minSize => $"there is none of {minSize:N0} or more vertices",
        null => $"none found of {minSize:N0} or more vertices; none has more than {result.UpperBound:N0}",
        var best when result.IsOptimal => $"{best.Size:N0} vertices, optimal",
        var best => $"{best.Size:N0} vertices; none has more than {result.UpperBound:N0}",
    };
}
