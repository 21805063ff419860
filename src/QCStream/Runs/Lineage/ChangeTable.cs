using System.IO.Hashing;
using System.Text;
using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Storage.Tables;

namespace QCStream.Runs.Lineage;

/// <summary>What happened between two lists, row by row as in changes.parquet.</summary>
internal sealed class ChangeTable : IDisposable
{
    /// <summary>The changes that run.json names, and so the summary.</summary>
    private const int MostDescribed = 5;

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

    /// <summary>Adds the tables of a series to a draft, once the lineages are assigned.</summary>
    public void Write(ResultDraft draft)
    {
        draft.WriteTable(ResultFolder.Changes, Count,
        [
            HexId.ColumnOf("lineage_id", row => LineageOf(row)),
            Column.Text("change", row => this[row].Name),
            HexId.ColumnOf("previous_community_id", row => IdOf(previous, this[row].Previous), nullable: true),
            HexId.ColumnOf("community_id", row => IdOf(current, this[row].Current), nullable: true),
            Column.OptionalReal("jaccard", row => this[row].Jaccard(previous, current)),
        ]);

        using var unreached = Unreached(draft.Workspace);
        if (unreached.Count > 0)
        {
            ResultTables.WriteList(draft, unreached, ListFiles.Unreached);
        }

        static ulong? IdOf(CommunityTable list, int index) => index == Change.None ? null : list.FiguresOf(index).Id;
    }

    public ChangesRecord Describe(int? touchedVertices)
    {
        int? SizeOf(CommunityTable list, int index) => index == Change.None ? null : list.Size(index);
        ChangeRecord RecordOf(int row) => this[row] is var change && change.Ends
            ? new(change.Name, HexId.Text(LineageOf(row)), null, null, SizeOf(previous, change.Previous))
            : new(change.Name, HexId.Text(LineageOf(row)), row + 1, SizeOf(current, row),
                change.Begins ? null : SizeOf(previous, change.Previous));

        IEnumerable<int> rows = Enumerable.Range(0, Count);
        return new ChangesRecord(
            touchedVertices,
            rows.CountBy(row => this[row].Kind).OrderBy(count => count.Key)
                .ToDictionary(count => Change.NameOf(count.Key), count => count.Value),
            [.. rows.Where(row => this[row].Kind != ChangeKind.Same)
                .OrderByDescending(row => this[row].Ends ? previous.Size(this[row].Previous) : current.Size(row))
                .Take(MostDescribed).Select(RecordOf)]);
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
