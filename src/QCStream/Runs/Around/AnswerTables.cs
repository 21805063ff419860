using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Search.Queries.Around;
using QCStream.Storage.Tables;

namespace QCStream.Runs.Around;

/// <summary>Writes the two tables of many questions, batch by batch, with each community's members once.</summary>
internal sealed class AnswerTables(string folder, QuestionFile questions, StoredGraph graph, Workspace workspace)
    : IDisposable
{
    public const string Answers = "around.parquet";

    private readonly ParquetTable answers = ParquetTable.Create(Path.Combine(folder, Answers));
    private readonly ParquetTable members = ParquetTable.Create(Path.Combine(folder, ResultFolder.Members));

    // The ids of the communities written, as a hash table that can spill. They are hashes already; 0 is a free slot.
    private readonly NativeArray<ulong> written = workspace.Allocate<ulong>((questions.Count * 3 / 2) + 1);

    private bool anyCutShort;

    public long Rows { get; private set; }

    public long Found { get; private set; }

    public long Proved { get; private set; }

    public long Communities { get; private set; }

    /// <summary>Whether every question has its row, and no signal cut one short.</summary>
    public bool IsComplete => Rows == questions.Count && !anyCutShort;

    /// <summary>Takes the answers to the next questions. Null stands for an id that the graph lacks.</summary>
    public void Append(AroundAnswer?[] rows)
    {
        long first = Rows;
        ulong?[] ids = AppendMembers(rows);
        answers.Append(rows.Length,
        [
            questions.AreIntegers
                ? Column.Int64("query", i => questions.IntegerOf(first + i))
                : Column.Text("query", i => questions.TextOf(first + i)),
            HexId.ColumnOf("community_id", i => ids[i], nullable: true),
            Column.OptionalInt32("size", i => rows[i]?.Best?.Size),
            Column.OptionalInt32("upper_bound", i => rows[i]?.UpperBound),
            Column.OptionalBoolean("optimal",
                i => rows[i]?.Best is { } best ? best.Size == rows[i]?.UpperBound : null),
        ], workspace);
        Rows += rows.Length;
        Found += rows.Count(row => row?.Best is not null);
        Proved += rows.Count(row => row?.StoppedBy == StopReason.Proof);
        anyCutShort |= rows.Any(row => row?.StoppedBy == StopReason.Signal);
    }

    /// <summary>Syncs the tables, and returns their checksums.</summary>
    public Dictionary<string, string> Finish() =>
        new() { [Answers] = answers.Finish(), [ResultFolder.Members] = members.Finish() };

    public void Dispose()
    {
        answers.Dispose();
        members.Dispose();
        written.Dispose();
    }

    /// <summary>Writes the communities that are new, and returns the id of each row's.</summary>
    private ulong?[] AppendMembers(AroundAnswer?[] rows)
    {
        using var found = CommunityList.Of(rows.Select(row => row?.Best).OfType<Candidate>(), workspace);
        using CommunityTable all = new(graph.Ids.AreText, workspace), fresh = new(graph.Ids.AreText, workspace);
        CommunityFigures.Measure(graph, found, all, workspace.Pool);
        var ids = new ulong?[rows.Length];
        for (int row = 0, index = 0; row < rows.Length; index += rows[row++]?.Best is null ? 0 : 1)
        {
            if (rows[row]?.Best is not null && IsNew((ids[row] = all.FiguresOf(index).Id).Value))
            {
                fresh.Add(all.FiguresOf(index), all.Solver(index), all.PackedIds(index), all.InnerDegrees(index));
            }
        }

        members.Append(checked((int)fresh.MemberCount), ResultTables.MemberColumns(fresh), workspace);
        Communities += fresh.Count;
        return ids;
    }

    private bool IsNew(ulong communityId)
    {
        ulong key = Math.Max(1, communityId);
        long slot = (long)(key % (ulong)written.Length);
        while (written[slot] != 0 && written[slot] != key)
        {
            slot = (slot + 1) % written.Length;
        }

        bool isNew = written[slot] == 0;
        written[slot] = key;
        return isNew;
    }
}
