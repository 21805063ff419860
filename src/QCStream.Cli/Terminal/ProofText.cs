using QCStream.Runs.Results;

namespace QCStream.Cli.Terminal;

/// <summary>What a run has proved and what it has not, for the summary and the scheduler's log.</summary>
internal static class ProofText
{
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

    public static string Proved(RunRecord record) => (record.Best?.Optimal, record.IsWhole) switch
    {
        (null, true) => "that there is no community",
        (true, true) => "that rank 1 is a largest community and the list is whole",
        (true, false) => "only that rank 1 is a largest community",
        (false, true) => "only that the list is whole",
        _ => "only the bounds",
    };
}
