using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace QCStream.Graphs;

/// <summary>The first 128 bytes of a .qcg file, as docs/qcg-format.md lays them out.</summary>
[StructLayout(LayoutKind.Explicit, Size = Size)]
internal struct QcgHeader
{
    public const int Size = 128;
    public const uint CurrentVersion = 2;
    public const int MaxVertices = int.MaxValue - 1;

    [FieldOffset(8)] public uint Version;
    [FieldOffset(12)] public IdLayout IdLayout;
    [FieldOffset(16)] public long Vertices;
    [FieldOffset(24)] public long Entries;
    [FieldOffset(32)] public long FirstId;
    [FieldOffset(40)] public long IdBytes;
    [FieldOffset(48)] public long SelfLoops;
    [FieldOffset(56)] public long Duplicates;
    [FieldOffset(64)] public UInt128 Fingerprint;
    [FieldOffset(80)] public ulong PageSumsChecksum;
    [FieldOffset(120)] public ulong Checksum;

    /// <summary>The high bit and the line ends expose a transfer in text mode.</summary>
    public static ReadOnlySpan<byte> Magic => [0x89, (byte)'Q', (byte)'C', (byte)'G', 0x0D, 0x0A, 0x1A, 0x0A];

    public readonly long IdsAt => Align(Size + (8 * (Vertices + 1)));

    public readonly long EntriesAt => Align(IdsAt + IdBytes);

    public readonly long BodyEnd => EntriesAt + (4 * Entries);

    /// <summary>How many pages have a checksum of their own. Version 1 has none.</summary>
    public readonly long SummedPages => Version < 2 ? 0 : PageSums.PagesUpTo(BodyEnd);

    public readonly long FileLength => BodyEnd + (sizeof(uint) * SummedPages);

    /// <summary>Whether the sizes could belong to a graph, which also keeps their sums from overflowing.</summary>
    public readonly bool IsPlausible =>
        Version > 0 && IdLayout is >= IdLayout.Consecutive and <= IdLayout.Text
        && Vertices is >= 0 and <= MaxVertices && Entries is >= 0 and < 1L << 60 && Entries % 2 == 0
        && IdBytes >= StoredIds.TableLength(IdLayout, Vertices) && IdBytes < 1L << 60;

    /// <summary>The header of a graph with these ids, so far without edges.</summary>
    public static QcgHeader Of(StoredIds ids) => new()
    {
        Version = CurrentVersion,
        IdLayout = ids.Layout,
        Vertices = ids.Count,
        FirstId = ids.First,
        IdBytes = ids.Section.Length,
    };

    public static ulong ChecksumOf(ReadOnlySpan<byte> header) => XxHash3.HashToUInt64(header[..(Size - 8)]);

    /// <summary>The fields that, with the body, make up the graph: from the id layout to the id bytes.</summary>
    public readonly byte[] Identity() => ToBytes()[12..48];

    public readonly byte[] ToBytes()
    {
        byte[] bytes = new byte[Size];
        MemoryMarshal.Write(bytes, in this);
        Magic.CopyTo(bytes);
        MemoryMarshal.Write(bytes.AsSpan(Size - 8), ChecksumOf(bytes));
        return bytes;
    }

    private static long Align(long place) => (place + 63) & ~63L;
}
