namespace QCStream.Runs.Results;

/// <summary>As much of a list as a summary shows.</summary>
/// <param name="OptimalRanks">The runs of ranks that are as large as their bounds; at most one for each size.</param>
internal sealed record Digest(
    IReadOnlyList<CommunityRow> Leaders, int SmallestSize, IReadOnlyList<(int First, int Last)> OptimalRanks)
{
    private const int LeadersKept = 10;

    public static Digest Of(CommunityTable table) =>
        Of(table, Enumerable.Range(0, table.Count).Select(i => (table.Size(i), table.FiguresOf(i).IsOptimal)));

    public static Digest Of(IEnumerable<CommunityRow> rows) => Of(rows, rows.Select(row => (row.Size, row.IsOptimal)));

    private static Digest Of(IEnumerable<CommunityRow> rows, IEnumerable<(int Size, bool IsOptimal)> ranks)
    {
        List<(int First, int Last)> runs = [];
        int rank = 0, smallest = 0;
        foreach (var (size, isOptimal) in ranks)
        {
            (rank, smallest) = (rank + 1, size);
            if (isOptimal && runs is [.., var run] && run.Last == rank - 1)
            {
                runs[^1] = (run.First, rank);
            }
            else if (isOptimal)
            {
                runs.Add((rank, rank));
            }
        }

        return new Digest([.. rows.Take(LeadersKept)], smallest, runs);
    }
}
