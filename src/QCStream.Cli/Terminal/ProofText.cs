using QCStream.Runs.Results;

namespace QCStream.Cli.Terminal;

/// <summary>What a run has proved and what it has not, for the summary and the scheduler's log.</summary>
internal static class ProofText
{
    /// <summary>As many runs of ranks as fit on a line.</summary>
    private const int RunsNamed = 4;

    public static string OfList(RunRecord record)
    {
        int left = record.RemainderBound ?? record.UpperBound;
        return record switch
        {
            { IsPartial: true, Searched: { } share } =>
                $"partial: only {Text.Percent(share)} of the first pass was done",
            { IsPartial: true } => "partial",
            { IsWhole: true } => $"whole: no community of {record.Options["min_size"]} or more is left outside it",
            _ => $"not proved whole: a community left outside it has at most {left:N0} vertices",
        };
    }

    /// <param name="runs">Of the ranks that are proved optimal.</param>
    public static string OfRanks(IReadOnlyList<(int First, int Last)> runs, int communities)
    {
        int proved = runs.Sum(run => run.Last - run.First + 1);
        var named = runs.Take(RunsNamed)
            .Select(run => run.First == run.Last ? $"{run.First}" : $"{run.First}-{run.Last}");
        return proved == communities ? $"all {communities:N0} proved optimal"
            : proved == 0 ? $"none of {communities:N0} proved optimal"
            : $"{proved:N0} of {communities:N0} proved optimal: {string.Join(", ", named)}"
                + (runs.Count > RunsNamed ? ", ..." : "");
    }

    public static string Proved(RunRecord record)
    {
        bool all = record.Communities > 1 && record.OptimalRanks == record.Communities;
        string? ranks = all ? "every rank is optimal"
            : record.OptimalRanks > 1 ? $"{record.OptimalRanks:N0} of the {record.Communities:N0} ranks are optimal"
            : record.Best is { Optimal: true } ? "rank 1 is a largest community"
            : null;
        return (ranks, record.IsWhole) switch
        {
            (_, true) when record.Best is null => "that there is no community",
            (null, true) => "only that the list is whole",
            (null, false) => "only the bounds",
            (_, true) => $"that {ranks} and the list is whole",
            _ => all ? $"that {ranks}" : $"only that {ranks}",
        };
    }
}
