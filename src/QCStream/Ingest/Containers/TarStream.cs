using System.Buffers.Binary;
using System.Globalization;
using QCStream.Ingest.Containers.Compression;
using QCStream.Ingest.Containers.Members;
using QCStream.Ingest.Literals;
using QCStream.Ingest.Messages;
using QCStream.Ingest.Streams;

namespace QCStream.Ingest.Containers;

/// <summary>
/// The files of a tar archive, one after the other; reading gives the bytes of the current one. The framework's
/// reader refuses the headers that SuiteSparse's archives have, and allocates whatever a header asks for.
/// </summary>
internal sealed class TarStream(ByteSource source) : ReadOnlyStream
{
    private const int Block = 512, Record = 20 * Block, MostExtension = 1 << 20;

    /// <summary>The last bytes that were read, each at its place in a record.</summary>
    private readonly byte[] recent = new byte[Record];

    private long left, padding, archiveStart;

    /// <summary>How many archives were found one behind the other.</summary>
    public int Archives { get; private set; } = 1;

    private static ReadOnlySpan<byte> PixzIndex => [0xA6, 0x4C, 0x32, 0x2E, 0xD6, 0x14, 0xAE, 0xDB];

    /// <summary>Old archives have no signature, but every header sums its bytes.</summary>
    public static bool Starts(ReadOnlySpan<byte> start) =>
        (start.Length > 262 && start[257..].StartsWith("ustar"u8) && start[256] == 0) || IsHeader(start);

    /// <summary>Moves to the next file, or returns null. The length of a link or a sparse file is −1.</summary>
    public (string Path, long Length)? NextFile()
    {
        string? path = null;
        long? length = null;
        bool isSparse = false;
        while (true)
        {
            SkipRest();
            ReadOnlySpan<byte> header = source.Peek(Block);
            header = header.Length >= Block ? header[..Block] : throw Damaged("the tar archive has no end mark");
            if (!header.ContainsAnyExcept((byte)0))
            {
                if (!FindNextArchive())
                {
                    return null;
                }

                continue;
            }

            byte kind = IsHeader(header) ? header[156] : throw Damaged("the checksum of a tar header does not match");
            bool isExtension = kind is (byte)'L' or (byte)'x';
            left = isExtension ? Number(header[124..136]) : length ?? Number(header[124..136]);
            padding = -left & (Block - 1);
            string prefix = header[257..].StartsWith("ustar\0"u8) ? TextOf(header[345..500]) : "";
            string name = prefix == "" ? TextOf(header[..100]) : $"{prefix}/{TextOf(header[..100])}";
            Skip(Block);
            if (left < 0 || (isExtension && left > MostExtension))
            {
                throw Damaged("a tar header gives an impossible size");
            }

            if (isExtension)
            {
                ReadOnlySpan<byte> data = source.Peek((int)left);
                string text = TextOf(data[..(int)Math.Min(left, data.Length)]);
                path = kind == 'L' ? text : PaxValue(text, "path") ?? path;
                length = long.TryParse(PaxValue(text, "size"), CultureInfo.InvariantCulture, out long size)
                    ? size
                    : length;
                isSparse |= kind == 'x' && text.Contains(" GNU.sparse.", StringComparison.Ordinal);
            }
            else if (kind is 0 or (byte)'0' or (byte)'7' or (byte)'1' or (byte)'2' or (byte)'S')
            {
                return (path ?? name, isSparse || kind is (byte)'1' or (byte)'2' or (byte)'S' ? -1 : left);
            }
            else if (kind != 'K')
            {
                (path, length) = (null, null);
            }
        }
    }

    public override int Read(Span<byte> buffer)
    {
        int count = left == 0 ? 0 : source.Read(buffer[..(int)Math.Min(left, buffer.Length)]);
        left -= count;
        Remember(buffer[..count]);
        return count > 0 || left == 0 || buffer.IsEmpty ? count : throw Damaged("the tar archive ends within a file");
    }

    private static bool IsHeader(ReadOnlySpan<byte> header)
    {
        if (header.Length < Block || !header[..Block].Contains((byte)0))
        {
            return false;
        }

        int sum = 0;
        for (int i = 0; i < Block; i++)
        {
            sum += i is >= 148 and < 156 ? ' ' : header[i];
        }

        return sum == Number(header[148..156]);
    }

    /// <summary>Octal, or binary behind a high bit for files of 8 GiB and more.</summary>
    private static long Number(ReadOnlySpan<byte> field)
    {
        if (field[0] >= 0x80)
        {
            return BinaryPrimitives.ReadInt64BigEndian(field[^8..]);
        }

        long number = 0;
        foreach (byte digit in field)
        {
            number = digit is >= (byte)'0' and <= (byte)'7' ? (number * 8) + digit - '0' : number;
        }

        return number;
    }

    private static string TextOf(ReadOnlySpan<byte> field) =>
        LegacyText.Decode(field.IndexOf((byte)0) is >= 0 and int end ? field[..end] : field);

    /// <summary>Records read "LENGTH KEY=VALUE".</summary>
    private static string? PaxValue(string records, string key) => records.Split('\n')
        .Select(record => record.Split([' ', '='], 3)).LastOrDefault(parts => parts.Length == 3 && parts[1] == key)?[2];

    /// <summary>
    /// Passes the end mark of two blocks of zeros, which another archive may follow. Old writers, such as that of
    /// SuiteSparse, leave the rest of the last record as the one before had it, and pixz appends an index. Any other
    /// data behind zeros belongs to a file whose header is lost.
    /// </summary>
    private bool FindNextArchive()
    {
        long markEnd = source.Consumed + (2 * Block);
        long recordEnd = markEnd + ((Record - ((markEnd - archiveStart) % Record)) % Record);
        while (source.Peek(Block) is { IsEmpty: false } next)
        {
            if (source.Consumed >= markEnd && next.StartsWith(PixzIndex))
            {
                SkipPixzIndex();
                continue;
            }

            next = next[..Math.Min(next.Length, Block)];
            bool isStale = source.Consumed >= markEnd && source.Consumed < recordEnd
                && recent.AsSpan((int)(source.Consumed % Record)).StartsWith(next);
            if (!isStale && next.ContainsAnyExcept(CompressedStream.Padding))
            {
                (Archives, archiveStart) = (Archives + 1, source.Consumed);
                return source.Consumed >= markEnd && IsHeader(next)
                    ? true
                    : throw Damaged("data follows zeros in the tar archive, so a header is lost");
            }

            Skip(next.Length);
        }

        return false;
    }

    /// <summary>Each entry is a name, a NUL and an offset. The last has no name.</summary>
    private void SkipPixzIndex()
    {
        Skip(PixzIndex.Length);
        for (int name = -1; name != 0; Skip(name + 1 + sizeof(long)))
        {
            ReadOnlySpan<byte> entry = source.Peek(MemberNames.LongestPath + 1 + sizeof(long));
            name = entry[..Math.Max(0, entry.Length - sizeof(long))].IndexOf((byte)0);
            if (name < 0)
            {
                throw Damaged("the index behind the tar archive is incomplete");
            }
        }
    }

    private void Skip(int count)
    {
        ReadOnlySpan<byte> bytes = source.Peek(count)[..count];
        source.Skip(count);
        Remember(bytes);
    }

    /// <param name="bytes">What the source has just passed.</param>
    private void Remember(ReadOnlySpan<byte> bytes)
    {
        bytes = bytes[Math.Max(0, bytes.Length - Record)..];
        int at = (int)((source.Consumed - bytes.Length) % Record), first = Math.Min(bytes.Length, Record - at);
        bytes[..first].CopyTo(recent.AsSpan(at));
        bytes[first..].CopyTo(recent);
    }

    private void SkipRest()
    {
        for ((left, padding) = (left + padding, 0); left > 0;)
        {
            int count = (int)Math.Min(left, source.Peek(1).Length);
            Skip(count > 0 ? count : throw Damaged("the tar archive ends within a file"));
            left -= count;
        }
    }

    private InputException Damaged(string how) => Faults.Damaged(source.Name, how);
}
