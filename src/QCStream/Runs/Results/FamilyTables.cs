using QCStream.Runtime;
using QCStream.Storage.Tables;

namespace QCStream.Runs.Results;

/// <summary>A row of links.parquet. <paramref name="Id"/> is the community of the higher rank.</summary>
internal readonly record struct LinkRow(ulong Id, ulong OtherId, long Edges, double Density);

/// <summary>A row of families.parquet.</summary>
internal readonly record struct FamilyRow(ulong Id, int Communities, int Size, long Edges, double Density);

/// <summary>
/// The rows of links.parquet, by the ranks of their two communities, and of families.parquet, by their highest ranks.
/// </summary>
/// <param name="workspace">As for a <see cref="NativeList{T}"/>.</param>
internal sealed class FamilyTables(Workspace? workspace) : IDisposable
{
    public NativeList<LinkRow> Links { get; } = new(workspace);

    public NativeList<FamilyRow> Families { get; } = new(workspace);

    /// <summary>Empty if the result has no such tables.</summary>
    public static FamilyTables Load(string folder, RunRecord record, Workspace workspace)
    {
        var tables = new FamilyTables(workspace);
        try
        {
            foreach (LinkRow link in ReadLinks(folder, record))
            {
                tables.Links.Add(link);
            }

            foreach (FamilyRow family in ReadFamilies(folder, record))
            {
                tables.Families.Add(family);
            }

            return tables;
        }
        catch
        {
            tables.Dispose();
            throw;
        }
    }

    public static IEnumerable<LinkRow> ReadLinks(string folder, RunRecord record) =>
        Read<LinkRow>(folder, ResultFolder.Links, record, (table, group) =>
        {
            var (ids, others) = (HexId.Read(table, "community_id", group), HexId.Read(table, "other_id", group));
            var (edges, densities) = (table.Numbers<long>("edges", group), table.Numbers<double>("density", group));
            return row => new LinkRow(ids[row], others[row], edges[row], densities[row]);
        });

    public static IEnumerable<FamilyRow> ReadFamilies(string folder, RunRecord record) =>
        Read<FamilyRow>(folder, ResultFolder.Families, record, (table, group) =>
        {
            ulong[] ids = HexId.Read(table, "family_id", group);
            var (communities, sizes) = (table.Numbers<int>("communities", group), table.Numbers<int>("size", group));
            var (edges, densities) = (table.Numbers<long>("edges", group), table.Numbers<double>("density", group));
            return row => new FamilyRow(ids[row], communities[row], sizes[row], edges[row], densities[row]);
        });

    public void Write(ResultDraft draft)
    {
        draft.WriteTable(ResultFolder.Links, checked((int)Links.Count),
        [
            HexId.ColumnOf("community_id", i => Links[i].Id),
            HexId.ColumnOf("other_id", i => Links[i].OtherId),
            Column.Int64("edges", i => Links[i].Edges),
            Column.Real("density", i => Links[i].Density),
        ]);
        draft.WriteTable(ResultFolder.Families, (int)Families.Count,
        [
            HexId.ColumnOf("family_id", i => Families[i].Id),
            Column.Int32("communities", i => Families[i].Communities),
            Column.Int32("size", i => Families[i].Size),
            Column.Int64("edges", i => Families[i].Edges),
            Column.Real("density", i => Families[i].Density),
        ]);
    }

    public void Dispose()
    {
        Links.Dispose();
        Families.Dispose();
    }

    /// <param name="decode">Reads a row group, and gives its rows by their numbers.</param>
    private static IEnumerable<T> Read<T>(
        string folder, string name, RunRecord record, Func<ParquetTableReader, int, Func<int, T>> decode)
    {
        if (!record.Checksums.TryGetValue(name, out string? checksum))
        {
            yield break;
        }

        using var table = new ParquetTableReader(Path.Combine(folder, name), checksum);
        for (int group = 0; group < table.RowGroups; group++)
        {
            Func<int, T> rowAt = decode(table, group);
            for (int row = 0; row < table.RowsOf(group); row++)
            {
                yield return rowAt(row);
            }
        }
    }
}
