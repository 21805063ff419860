using System.Runtime.InteropServices;
using System.Text;
using QCStream.Runtime;
using QCStream.Storage.Tables;

namespace QCStream.Runs.Results;

/// <summary>Reads members.parquet one community at a time. It owns the table.</summary>
/// <param name="pool">Decodes as many row groups at once as it has threads.</param>
internal sealed class MemberReader(ParquetTableReader table, WorkerPool? pool) : IDisposable
{
    private readonly Group[] wave = new Group[Math.Max(1, Math.Min(table.RowGroups, pool?.Threads ?? 1))];
    private readonly PlainValues ids = new(), degrees = new();
    private Group current = new();
    private int nextGroup, row, ownerAt, idAt;

    public bool HasTextIds { get; } = !table.HoldsIntegers("vertex");

    public int Rows => table.Rows;

    /// <summary>Of the members last taken, packed.</summary>
    public ReadOnlySpan<byte> Ids => ids.Bytes;

    public ReadOnlySpan<int> InnerDegrees => degrees.As<int>();

    /// <summary>Takes the next rows as long as they are of this community. False if there are none.</summary>
    public bool TryTake(ReadOnlySpan<byte> community)
    {
        ids.Truncate();
        degrees.Truncate();
        while (HasRow())
        {
            int first = row;
            ReadOnlySpan<byte> owners = current.Owners.Bytes;
            for (int at = ownerAt; row < current.Rows && PlainValues.TextAt(owners, ref at).SequenceEqual(community);)
            {
                (ownerAt, row) = (at, row + 1);
            }

            int from = idAt;
            idAt = MemberIds.Skip(current.Ids.Bytes, HasTextIds, from, row - first);
            ids.AddEncoded(current.Ids.Bytes[from..idAt]);
            degrees.AddEncoded(MemoryMarshal.AsBytes(current.Degrees.As<int>()[first..row]));
            if (row < current.Rows)
            {
                break;
            }
        }

        return degrees.Length > 0;
    }

    /// <summary>The community of the next row, or null at the end.</summary>
    public string? NextOwner() => HasRow() && ownerAt is var at
        ? Encoding.UTF8.GetString(PlainValues.TextAt(current.Owners.Bytes, ref at))
        : null;

    public void Dispose() => table.Dispose();

    private bool HasRow()
    {
        while (row == current.Rows && nextGroup < table.RowGroups)
        {
            if (pool is null)
            {
                Decode(nextGroup);
            }
            else if (nextGroup % wave.Length == 0)
            {
                pool.For(Math.Min(wave.Length, table.RowGroups - nextGroup), (_, ahead) => Decode(nextGroup + ahead));
            }

            current = wave[nextGroup++ % wave.Length];
            row = ownerAt = idAt = 0;
        }

        return row < current.Rows;
    }

    private void Decode(int index)
    {
        Group group = wave[index % wave.Length] ??= new Group();
        table.ReadText("community_id", index, group.Owners);
        group.Rows = table.Read<int>("inner_degree", index, group.Degrees).Length;
        table.ReadIds("vertex", index, group.Ids);
    }

    private sealed class Group
    {
        public PlainValues Owners { get; } = new();

        public PlainValues Ids { get; } = new();

        public PlainValues Degrees { get; } = new();

        public int Rows { get; set; }
    }
}
