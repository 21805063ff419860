using System.Text;
using QCStream.Runtime;
using QCStream.Storage.Tables;

namespace QCStream.Runs.Results;

/// <summary>Reads a list's two tables side by side, one community at a time and a few row groups ahead.</summary>
internal sealed class ListReader : IDisposable
{
    private readonly string folder;
    private readonly ListFiles files;
    private readonly int runBound;
    private readonly ParquetTableReader table;
    private readonly MemberReader members;
    private readonly PlainValues ids = new(), solvers = new(), lineages = new(), families = new(), numbers = new();
    private Figures[] group = [];
    private byte[] solverBytes = [];
    private int nextGroup, row, idAt, solverAt, lineageAt, familyAt;

    /// <param name="record">If given, tables other than those that it vouches for are refused.</param>
    /// <param name="pool">Decodes the members, if given.</param>
    public ListReader(string folder, ListFiles files, RunRecord? record = null, WorkerPool? pool = null)
    {
        (this.folder, this.files, runBound) = (folder, files, record?.UpperBound ?? 0);
        ParquetTableReader Open(string name) =>
            new(Path.Combine(folder, name), record is null ? null : record.Checksums.GetValueOrDefault(name, ""));
        ParquetTableReader? memberTable = null;
        try
        {
            table = Open(files.Communities);
            members = new MemberReader(memberTable = Open(files.Members), pool);
            HasLineage = table.Has("lineage_id");
        }
        catch
        {
            table?.Dispose();
            memberTable?.Dispose();
            throw;
        }
    }

    private delegate void Setter<T>(ref Figures figures, T value);

    public bool HasLineage { get; }

    public bool HasBounds => table.Has("upper_bound");

    public bool HasTextIds => members.HasTextIds;

    private string Solver { get; set; } = "";

    public IEnumerable<CommunityRow> Rows()
    {
        while (MoveNext())
        {
            yield return new CommunityRow(
                group[row - 1], Solver, HasLineage, [.. members.Ids], HasTextIds, [.. members.InnerDegrees]);
        }
    }

    public void AddTo(CommunityTable list, CancellationToken cancel)
    {
        list.Reserve(table.Rows, members.Rows);
        while (MoveNext())
        {
            cancel.ThrowIfCancellationRequested();
            list.Add(group[row - 1], Solver, members.Ids, members.InnerDegrees);
        }
    }

    public void Dispose()
    {
        table.Dispose();
        members.Dispose();
    }

    private bool MoveNext()
    {
        while (row == group.Length)
        {
            if (nextGroup == table.RowGroups)
            {
                return members.NextOwner() is { } stray ? throw OutOfStep(stray, "none") : false;
            }

            ReadGroup(nextGroup++);
        }

        var id = PlainValues.TextAt(ids.Bytes, ref idAt);
        ref Figures figures = ref group[row++];
        figures.Id = Parse(id);
        figures.Lineage = HasLineage ? Parse(PlainValues.TextAt(lineages.Bytes, ref lineageAt)) : figures.Id;
        if (families.Length > 0 && PlainValues.TextAt(families.Bytes, ref familyAt) is { IsEmpty: false } family)
        {
            figures.Family = Parse(family);
        }

        if (PlainValues.TextAt(solvers.Bytes, ref solverAt) is var solver && !solver.SequenceEqual(solverBytes))
        {
            (solverBytes, Solver) = (solver.ToArray(), Encoding.UTF8.GetString(solver));
        }

        return members.TryTake(id) ? true : throw OutOfStep(members.NextOwner() ?? "none", HexId.Text(figures.Id));
    }

    private void ReadGroup(int index)
    {
        table.ReadText("community_id", index, ids);
        table.ReadText("solver", index, solvers);
        if (HasLineage)
        {
            table.ReadText("lineage_id", index, lineages);
        }

        if (table.Has("family_id"))
        {
            table.ReadText("family_id", index, families, nullable: true);
        }

        group = new Figures[table.RowsOf(index)];
        Array.Fill(group, new Figures { UpperBound = runBound });
        row = idAt = solverAt = lineageAt = familyAt = 0;
        Read("rank", (ref Figures figures, int value) => figures.Rank = value);
        Read("size", (ref Figures figures, int value) => figures.Size = value);
        Read("edges", (ref Figures figures, long value) => figures.Edges = value);
        Read("density", (ref Figures figures, double value) => figures.Density = value);
        Read("min_degree", (ref Figures figures, int value) => figures.MinDegree = value);
        Read("boundary_edges", (ref Figures figures, long value) => figures.BoundaryEdges = value);
        Read("conductance", (ref Figures figures, double value) => figures.Conductance = value);
        if (HasBounds)
        {
            Read("upper_bound", (ref Figures figures, int value) => figures.UpperBound = value);
        }

        void Read<T>(string column, Setter<T> set)
            where T : struct
        {
            Span<T> values = table.Read<T>(column, index, numbers);
            for (int i = 0; i < values.Length; i++)
            {
                set(ref group[i], values[i]);
            }
        }
    }

    private ulong Parse(ReadOnlySpan<byte> id) => HexId.Parse(id) ?? throw new InputException(
        $"{folder}: {files.Communities} has an id that is not 16 hex digits; run the search again.");

    private InputException OutOfStep(string listed, string due) => new($"{folder}: {files.Members} lists community "
        + $"{listed} where {files.Communities} has {due}; run the search again.");
}
