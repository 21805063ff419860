using System.Text;
using QCStream.Ingest.Streams;

namespace QCStream.Ingest.Columnar;

/// <summary>
/// A value in Thrift's compact protocol, in which Parquet keeps its footer and page headers. It is read where it
/// lies, so fields that nobody asks for, or that a later version added, cost only their skipping.
/// Throws <see cref="EndOfStreamException"/> past its bytes, and <see cref="FormatException"/> for other damage.
/// </summary>
internal readonly struct ThriftValue(ReadOnlyMemory<byte> bytes, int type)
{
    /// <summary>The shape of each type number.</summary>
    private const string Shapes = "-bbyiiids[[-{---";

    private const int True = 1, Byte = 3, Struct = 12, MostDepth = 32;

    public bool Exists => type != 0;

    public bool IsTrue => type == True;

    public long Integer
    {
        get
        {
            int at = 0;
            return Unzigzag(Varints.Read(As('i'), ref at));
        }
    }

    public ReadOnlySpan<byte> Bytes
    {
        get
        {
            int at = 0, end = Length;
            Varints.Read(As('s'), ref at);
            return bytes.Span[at..end];
        }
    }

    public string Text => Encoding.UTF8.GetString(Bytes);

    /// <summary>The number of its bytes.</summary>
    public int Length
    {
        get
        {
            int at = 0;
            Skip(bytes.Span, ref at, type, 0);
            return at;
        }
    }

    /// <summary>A field of a structure. Neither need exist.</summary>
    public ThriftValue this[int field] => Exists ? Fields().FirstOrDefault(next => next.Id == field).Value : default;

    /// <summary>b (boolean), y (byte), i (integer), d (double), s (string), [ (list), { (structure) or -.</summary>
    private char Shape => Shapes[type];

    public static ThriftValue Structure(ReadOnlyMemory<byte> bytes) => new(bytes, Struct);

    public static long Unzigzag(ulong number) => (long)(number >> 1) ^ -(long)(number & 1);

    public long IntegerOr(long absent) => Exists ? Integer : absent;

    public IEnumerable<(long Id, ThriftValue Value)> Fields()
    {
        long id = 0;
        for (int at = 0, inner; (inner = NextField(As('{'), ref at, ref id)) != 0; Skip(bytes.Span, ref at, inner, 0))
        {
            yield return (id, new ThriftValue(bytes[at..], inner));
        }
    }

    public IEnumerable<ThriftValue> Items()
    {
        int at = 0;
        for (var (inner, count) = OpenList(As('['), ref at); count > 0; count--, Skip(bytes.Span, ref at, inner, 0))
        {
            yield return new ThriftValue(bytes[at..], inner);
        }
    }

    private static FormatException Broken() => new("its footer or a page header is broken");

    private static byte Take(ReadOnlySpan<byte> bytes, ref int at) =>
        at < bytes.Length ? bytes[at++] : throw new EndOfStreamException();

    /// <summary>The type of the next field, or 0 behind the last.</summary>
    private static int NextField(ReadOnlySpan<byte> bytes, ref int at, ref long id)
    {
        byte header = Take(bytes, ref at);
        id = header is > 0 and < 16 ? Unzigzag(Varints.Read(bytes, ref at)) : id + (header >> 4);
        return header == 0 || Shapes[header & 15] != '-' ? header & 15 : throw Broken();
    }

    /// <summary>A boolean has a byte of its own only in a list.</summary>
    private static (int Type, ulong Count) OpenList(ReadOnlySpan<byte> bytes, ref int at)
    {
        byte header = Take(bytes, ref at);
        ulong count = header >> 4 == 15 ? Varints.Read(bytes, ref at) : (ulong)header >> 4;
        return (Shapes[header & 15] == 'b' ? Byte : header & 15, count);
    }

    private static void Skip(ReadOnlySpan<byte> bytes, ref int at, int type, int depth)
    {
        char shape = depth < MostDepth && Shapes[type] != '-' ? Shapes[type] : throw Broken();
        ulong length = shape switch { 'i' or 's' => Varints.Read(bytes, ref at), 'd' => 8, 'y' => 1, _ => 0 };
        if (shape == '[')
        {
            for (var (inner, count) = OpenList(bytes, ref at); count > 0; count--)
            {
                Skip(bytes, ref at, inner, depth + 1);
            }
        }
        else if (shape == '{')
        {
            for (long id = 0; NextField(bytes, ref at, ref id) is not 0 and int inner;)
            {
                Skip(bytes, ref at, inner, depth + 1);
            }
        }
        else if (shape != 'i')
        {
            at += length <= (ulong)(bytes.Length - at) ? (int)length : throw new EndOfStreamException();
        }
    }

    private ReadOnlySpan<byte> As(char shape) => Shape == shape ? bytes.Span : throw Broken();
}
