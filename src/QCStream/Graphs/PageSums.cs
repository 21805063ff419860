using System.IO.Hashing;
using System.Runtime.InteropServices;
using QCStream.Runtime;

namespace QCStream.Graphs;

/// <summary>
/// The checksums at the end of a .qcg file, one for each page of its body. They let a local question check what it
/// reads, where the fingerprint's blocks would have it hash 256 times as much.
/// </summary>
internal static class PageSums
{
    /// <summary>
    /// Pages are counted from the start of the file, so that a check touches no further page of memory.
    /// </summary>
    public const int PageSize = 4096;

    public static long PagesUpTo(long place) => (place + PageSize - 1) / PageSize;

    public static ulong ChecksumOf(ReadOnlySpan<uint> sums) => XxHash3.HashToUInt64(MemoryMarshal.AsBytes(sums));

    /// <param name="file">The header and the body.</param>
    public static uint Of(NativeArray<byte> file, long page)
    {
        long start = Math.Max(QcgHeader.Size, page * PageSize), end = Math.Min(file.Length, (page + 1) * PageSize);
        return (uint)XxHash3.HashToUInt64(file.Slice(start, (int)(end - start)));
    }

    /// <summary>Sums the pages that end in a stretch of the body.</summary>
    public static void Fill(NativeArray<byte> file, long start, long end, uint[] sums)
    {
        for (long page = start / PageSize; page < (end == file.Length ? sums.Length : end / PageSize); page++)
        {
            sums[page] = Of(file, page);
        }
    }
}
