using System.Buffers.Binary;
using QCStream.Ingest.Literals;
using QCStream.Ingest.Streams;

namespace QCStream.Ingest.Containers;

/// <summary>An entry as the central directory lists it. Its local header lies at <c>Place</c>.</summary>
internal sealed record ZipEntry(
    string Path, int Flags, int Method, uint Checksum, long Length, long Packed, long Place);

/// <summary>
/// Finds the entries of a zip archive. The framework's reader hides where their bytes lie and how they are packed,
/// and calls every method but deflate damage. Throws whatever a read past the end does.
/// </summary>
internal static class ZipDirectory
{
    private const int EndLength = 22, LocatorLength = 20, EntryLength = 46, LocalLength = 30;
    private const uint SeeZip64 = uint.MaxValue;

    public static List<ZipEntry> Read(FileStream file)
    {
        int reach = (int)Math.Min(file.Length, LocatorLength + EndLength + ushort.MaxValue);
        ReadOnlySpan<byte> tail = Fetch(file, file.Length - reach, reach);
        int at = tail[..^(EndLength - 4)].LastIndexOf("PK\u0005\u0006"u8);
        ReadOnlySpan<byte> end = at >= 0 ? tail[at..] : throw new FormatException("the zip directory is missing");
        (long count, long length, long place) = (Short(end, 10), Word(end, 12), Word(end, 16));
        if (at >= LocatorLength && tail[(at - LocatorLength)..].StartsWith("PK\u0006\u0007"u8))
        {
            byte[] large = Marked(Fetch(file, Long(tail, at - 12), 56), "PK\u0006\u0006"u8);
            (count, length, place) = (Long(large, 32), Long(large, 40), Long(large, 48));
        }

        List<ZipEntry> entries = [];
        using var directory = new BufferedStream(new FileWindow(file, place, length));
        for (byte[] head; length > 0; length -= EntryLength + Short(head, 28) + Short(head, 30) + Short(head, 32))
        {
            head = Marked(Take(directory, EntryLength), "PK\u0001\u0002"u8);
            string path = PathOf(Take(directory, Short(head, 28)));
            long[] sizes = [Word(head, 24), Word(head, 20), Word(head, 42)];
            Widen(sizes, Take(directory, Short(head, 30)));
            Take(directory, Short(head, 32));
            entries.Add(new(path, Short(head, 8), Short(head, 10), Word(head, 16), sizes[0], sizes[1], sizes[2]));
        }

        // Some writers let the count wrap instead of turning to zip64.
        return (ushort)entries.Count == (ushort)count
            ? entries
            : throw new FormatException("the zip directory lacks entries");
    }

    /// <summary>The packed bytes of an entry.</summary>
    public static FileWindow Open(FileStream file, ZipEntry entry)
    {
        byte[] head = Marked(Fetch(file, entry.Place, LocalLength), "PK\u0003\u0004"u8);
        return new FileWindow(file, entry.Place + LocalLength + Short(head, 26) + Short(head, 28), entry.Packed);
    }

    private static string PathOf(byte[] name) => LegacyText.Decode(name).Replace('\\', '/');

    /// <summary>The zip64 field has those of the sizes that did not fit, in their order.</summary>
    private static void Widen(long[] sizes, ReadOnlySpan<byte> extra)
    {
        for (int at = 0; at + 4 <= extra.Length; at += 4 + Short(extra, at + 2))
        {
            for (int size = 0, next = at + 4; size < sizes.Length && Short(extra, at) == 1; size++)
            {
                if (sizes[size] == SeeZip64)
                {
                    sizes[size] = Long(extra, next);
                    next += sizeof(long);
                }
            }
        }
    }

    private static byte[] Marked(byte[] record, ReadOnlySpan<byte> mark) =>
        record.AsSpan().StartsWith(mark) ? record : throw new FormatException("a zip header is broken");

    private static byte[] Fetch(FileStream file, long place, int count) =>
        Take(new FileWindow(file, place, count), count);

    private static byte[] Take(Stream stream, int count)
    {
        byte[] bytes = new byte[count];
        stream.ReadExactly(bytes);
        return bytes;
    }

    private static ushort Short(ReadOnlySpan<byte> bytes, int at) =>
        BinaryPrimitives.ReadUInt16LittleEndian(bytes[at..]);

    private static uint Word(ReadOnlySpan<byte> bytes, int at) => BinaryPrimitives.ReadUInt32LittleEndian(bytes[at..]);

    private static long Long(ReadOnlySpan<byte> bytes, int at) => BinaryPrimitives.ReadInt64LittleEndian(bytes[at..]);
}
