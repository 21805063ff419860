using static QCStream.Search.Proofs.Basics.Tuning.Rounds;

namespace QCStream.Search.Proofs.Decomposition;

/// <summary>The rows that are read between two looks at the budget, and their entries with one more for each.</summary>
internal readonly record struct RowSlice(int From, int To, long Entries)
{
    /// <summary>Cuts rows of these lengths into slices of about equal work.</summary>
    public static List<RowSlice> Cut(int count, Func<int, int> lengthOf)
    {
        List<RowSlice> slices = [];
        for (int from = 0, to = 0; from < count; from = to)
        {
            long entries = 0;
            while (to < count && entries + ((long)EntriesPerRow * (to - from)) < SliceEntries)
            {
                entries += lengthOf(to++);
            }

            slices.Add(new RowSlice(from, to, entries + to - from));
        }

        return slices;
    }
}
