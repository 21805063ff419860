using QCStream.Runtime;

namespace QCStream.Graphs;

/// <summary>
/// Checks the parts of a mapped .qcg file as they are first read: each page against its checksum, and each row for
/// what would lead a reader astray. A file of version 1 has no such checksums, and gets only the second check.
/// All members are thread-safe: two threads may at worst both check a part.
/// </summary>
internal sealed class LocalChecks(QcgFile file)
{
    // The runtime leaves large zeroed arrays to the system's zero pages, so these cost only where they are touched.
    private readonly ulong[] soundPages = new ulong[(file.Sums.Length >> 6) + 1];
    private readonly ulong[] soundRows = new ulong[(file.Csr.VertexCount >> 6) + 1];
    private volatile bool whole;

    public InputException Damaged(string how) => file.Damaged(how);

    public void RequireWhole(WorkerPool pool)
    {
        if (!whole)
        {
            file.RequireWhole(pool);
            whole = true;
        }
    }

    public void RequireIds(long at, int length) => RequireBytes(file.Header.IdsAt + at, length);

    public void RequireDegree(int v)
    {
        RequireBytes(QcgHeader.Size + (sizeof(long) * (long)v), 2 * sizeof(long));
        Csr graph = file.Csr;
        long start = graph.Offsets[v], end = graph.Offsets[v + 1L];
        if (start < 0 || end < start || end > graph.Entries.Length || end - start >= graph.VertexCount)
        {
            throw Damaged("a list of neighbours lies outside the graph");
        }
    }

    public void RequireRow(int v)
    {
        if (Bitset.Contains(soundRows, v))
        {
            return;
        }

        RequireDegree(v);
        ReadOnlySpan<int> row = file.Csr.Neighbours(v);
        RequireBytes(file.Header.EntriesAt + (sizeof(int) * file.Csr.Offsets[v]), sizeof(int) * (long)row.Length);
        int previous = -1;
        bool ascends = true;
        foreach (int u in row)
        {
            ascends &= (previous < u) & (u != v);
            previous = u;
        }

        if (!ascends || previous >= file.Csr.VertexCount)
        {
            throw Damaged("a list of neighbours is out of order, or leads outside the graph");
        }

        // A race can lose another thread's mark, which only repeats its check.
        Bitset.Add(soundRows, v);
    }

    private void RequireBytes(long start, long length)
    {
        long end = Math.Min(file.Sums.Length, PageSums.PagesUpTo(start + length));
        for (long page = start / PageSums.PageSize; page < end; page++)
        {
            if (!Bitset.Contains(soundPages, (int)page))
            {
                if (PageSums.Of(file.Bytes, page) != file.Sums[page])
                {
                    throw Damaged($"the page at byte {page * PageSums.PageSize} does not match its checksum");
                }

                Bitset.Add(soundPages, (int)page);
            }
        }
    }
}
