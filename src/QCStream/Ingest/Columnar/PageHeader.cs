namespace QCStream.Ingest.Columnar;

/// <summary>The numbers are the format's.</summary>
internal enum PageKind
{
    Data,
    Index,
    Dictionary,
    DataV2,
}

/// <summary>How the values of a page are written. The numbers are the format's.</summary>
internal enum PageEncoding
{
    Plain = 0,
    PlainDictionary = 2,
    Rle = 3,
    BitPacked = 4,
    DeltaBinaryPacked = 5,
    DeltaLengthByteArray = 6,
    DeltaByteArray = 7,
    RleDictionary = 8,
    ByteStreamSplit = 9,
    Alp = 10,
}

/// <summary>What stands before a page, whose <see cref="Packed"/> bytes lie at <see cref="Start"/>.</summary>
internal sealed class PageHeader
{
    /// <summary>A header is short, unless its statistics hold long values.</summary>
    private const int UsualBytes = 256, MostBytes = 16 << 20;

    private PageHeader(ThriftValue header, long place)
    {
        Start = place + header.Length;
        Kind = (PageKind)header[1].Integer;
        (Unpacked, Packed) = (Count(header[2]), Count(header[3]));
        Checksum = header[4].Exists ? (uint)header[4].Integer : null;
        if (Kind is PageKind.Data or PageKind.Dictionary or PageKind.DataV2)
        {
            bool isV2 = Kind == PageKind.DataV2;
            ThriftValue about = header[5 + (int)Kind];
            Values = Count(about[1]);
            Encoding = (PageEncoding)about[isV2 ? 4 : 2].Integer;
            LevelEncoding = Kind == PageKind.Data ? (PageEncoding)about[3].Integer : PageEncoding.Rle;
            (LevelBytes, RepetitionBytes) = isV2 ? (Count(about[5]), Count(about[6])) : (0, 0);
            IsPacked = !isV2 || !about[7].Exists || about[7].IsTrue;
        }
    }

    public long Start { get; }

    public long End => Start + Packed;

    public PageKind Kind { get; }

    public int Packed { get; }

    public int Unpacked { get; }

    public uint? Checksum { get; }

    public int Values { get; }

    public int Rows => Kind == PageKind.Dictionary ? 0 : Values;

    public PageEncoding Encoding { get; }

    public PageEncoding LevelEncoding { get; }

    /// <summary>In version 2, the levels stand before the values and are not compressed.</summary>
    public int LevelBytes { get; }

    public int RepetitionBytes { get; }

    public bool IsPacked { get; }

    public static PageHeader Read(FileStream file, long place)
    {
        for (int length = UsualBytes; ; length *= 16)
        {
            byte[] bytes = new byte[length];
            int count = RandomAccess.Read(file.SafeFileHandle, bytes, place);
            try
            {
                return new PageHeader(ThriftValue.Structure(bytes.AsMemory(0, count)), place);
            }
            catch (EndOfStreamException) when (count == length && length < MostBytes)
            {
                // The header is longer than the bytes read so far.
            }
        }
    }

    private static int Count(ThriftValue value) => value.Integer is >= 0 and <= int.MaxValue - 64 and long count
        ? (int)count
        : throw new FormatException("a page header gives an impossible size");
}
