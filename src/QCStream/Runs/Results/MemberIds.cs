using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using QCStream.Graphs;
using QCStream.Storage.Tables;

namespace QCStream.Runs.Results;

/// <summary>
/// The user's ids of one community's members, packed as <see cref="PlainValues"/> are, and a cursor over them.
/// </summary>
internal ref struct MemberIds(ReadOnlySpan<byte> packed, bool areText)
{
    /// <summary>The characters of the longest integer.</summary>
    public const int MostDigits = 20;

    private int at;

    public readonly ReadOnlySpan<byte> Packed { get; } = packed;

    /// <summary>The current id: its UTF-8 text, or its integer's eight bytes.</summary>
    public ReadOnlySpan<byte> Current { get; private set; }

    public readonly long Integer => BinaryPrimitives.ReadInt64LittleEndian(Current);

    /// <summary>The length of the given vertices' ids when packed.</summary>
    public static int LengthOf(ReadOnlySpan<int> vertices, VertexIds ids)
    {
        int length = vertices.Length * (ids.AreText ? sizeof(int) : sizeof(long));
        foreach (int vertex in ids.AreText ? vertices : [])
        {
            length = checked(length + ids.Label(vertex).Length);
        }

        return length;
    }

    public static void Pack(ReadOnlySpan<int> vertices, VertexIds ids, Span<byte> into)
    {
        foreach (int vertex in vertices)
        {
            if (ids.AreText)
            {
                var label = ids.Label(vertex);
                BinaryPrimitives.WriteInt32LittleEndian(into, label.Length);
                label.CopyTo(into[sizeof(int)..]);
                into = into[(sizeof(int) + label.Length)..];
            }
            else
            {
                BinaryPrimitives.WriteInt64LittleEndian(into, ids.Integer(vertex));
                into = into[sizeof(long)..];
            }
        }
    }

    /// <summary>Where packed ids stand after so many from a place on.</summary>
    public static int Skip(ReadOnlySpan<byte> packed, bool areText, int at, int count)
    {
        for (int i = 0; areText && i < count; i++)
        {
            PlainValues.TextAt(packed, ref at);
        }

        return areText ? at : at + (count * sizeof(long));
    }

    public bool MoveNext()
    {
        if (at == Packed.Length)
        {
            return false;
        }

        Current = areText ? PlainValues.TextAt(Packed, ref at) : Packed[at..(at += sizeof(long))];
        return true;
    }

    /// <summary>The current id as UTF-8, for which an integer needs <see cref="MostDigits"/> bytes of room.</summary>
    public readonly ReadOnlySpan<byte> AsText(Span<byte> room) =>
        !areText && Integer.TryFormat(room, out int length, provider: CultureInfo.InvariantCulture)
            ? room[..length]
            : Current;

    /// <summary>The vertex with the current id, or −1. The graph's ids may be of the other type.</summary>
    public readonly int FindIn(VertexIds ids) => areText ? ids.Find(Current) : ids.Find(Integer);

    public readonly string AsString() =>
        areText ? Encoding.UTF8.GetString(Current) : Integer.ToString(CultureInfo.InvariantCulture);

    /// <summary>The ids after the current one.</summary>
    public string[] ToStrings()
    {
        List<string> ids = [];
        while (MoveNext())
        {
            ids.Add(AsString());
        }

        return [.. ids];
    }
}
