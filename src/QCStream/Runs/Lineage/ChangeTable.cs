using System.IO.Hashing;
using System.Text;
using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Storage.Tables;

namespace QCStream.Runs.Lineage;

/// <summary>What happened between two lists, row by row as in changes.parquet.</summary>
internal sealed class ChangeTable : IDisposable
{
    private readonly CommunityTable previous, current;
    private readonly NativeList<Change> changes;

    /// <param name="partial">Whether the current list is. A community without a relative in it has then not died, but
    /// was not reached, and gets no row.</param>
    public ChangeTable(CommunityTable previous, CommunityTable current, bool partial, Workspace workspace)
    {
        (this.previous, this.current) = (previous, current);
        changes = LineageRule.Compare(previous, current, workspace);
        for (int row = 0; row < changes.Count; row++)
        {
            // The unreached gather behind the rows, which keep their order.
            if (!partial || changes[row].Kind != ChangeKind.Died)
            {
                (changes[Count], changes[row]) = (changes[row], changes[Count]);
                Count++;
            }
        }
    }

    public int Count { get; }

    public Change this[int row] => changes[row];

    /// <summary>Gives a draft's communities their lineage ids, and adds the tables of a scheduled run.</summary>
    /// <param name="run">A name that no other run of the series has.</param>
    public static void Write(ResultDraft draft, StoredResult? before, string run)
    {
        var (current, workspace) = (draft.Communities, draft.Workspace);
        using var previous = before?.LoadLineages(workspace, default) ?? new(current.HasTextIds, workspace);
        using var table = new ChangeTable(previous, current, partial: draft.Outcome.Searched < 1, workspace);
        table.AssignLineages(run);
        draft.WriteTable(ResultFolder.Changes, table.Count,
        [
            HexId.ColumnOf("lineage_id", row => table.LineageOf(row)),
            Column.Text("change", row => table[row].Name),
            HexId.ColumnOf("previous_community_id", row => IdOf(previous, table[row].Previous), nullable: true),
            HexId.ColumnOf("community_id", row => IdOf(current, table[row].Current), nullable: true),
            Column.OptionalReal("jaccard", row => table[row].Jaccard(previous, current)),
        ]);

        using var unreached = table.Unreached(workspace);
        if (unreached.Count > 0)
        {
            ResultTables.WriteList(draft, unreached, ListFiles.Unreached);
        }

        static ulong? IdOf(CommunityTable list, int index) => index == Change.None ? null : list.FiguresOf(index).Id;
    }

    /// <summary>
    /// A new lineage's id depends on the run as well as on the members, because a lineage that began with the same
    /// members may have drifted away and still be alive.
    /// </summary>
    public void AssignLineages(string run)
    {
        byte[] name = [.. Encoding.UTF8.GetBytes($"{run}/"), .. new byte[HexId.Digits]];
        current.HasLineage = true;
        for (int index = 0; index < current.Count; index++)
        {
            ref Figures figures = ref current.FiguresOf(index);
            HexId.Write(figures.Id, name.AsSpan(^HexId.Digits));
            figures.Lineage = changes[index].Begins
                ? XxHash3.HashToUInt64(name)
                : previous.FiguresOf(changes[index].Previous).Lineage;
        }
    }

    public ulong LineageOf(int row) =>
        (changes[row].Ends ? previous.FiguresOf(changes[row].Previous) : current.FiguresOf(row)).Lineage;

    public void Dispose() => changes.Dispose();

    private CommunityTable Unreached(Workspace workspace)
    {
        Span<Change> left = changes.Slice(Count, (int)changes.Count - Count);
        left.Sort((a, b) => a.Previous - b.Previous);
        var unreached = new CommunityTable(previous.HasTextIds, workspace) { HasLineage = true };
        foreach (var (_, index, _, _) in left)
        {
            unreached.Add(
                previous.FiguresOf(index), previous.Solver(index), previous.PackedIds(index),
                previous.InnerDegrees(index));
        }

        return unreached;
    }
}
