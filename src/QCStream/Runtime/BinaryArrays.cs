using System.Runtime.InteropServices;

namespace QCStream.Runtime;

/// <summary>Arrays in stored state: a 32-bit count, then the elements, little-endian.</summary>
internal static class BinaryArrays
{
    private const int Piece = 1 << 20;

    public static void WriteArray<T>(this BinaryWriter writer, ReadOnlySpan<T> items)
        where T : unmanaged
    {
        writer.Write(items.Length);
        for (int take; (take = Math.Min(Piece, items.Length)) > 0; items = items[take..])
        {
            writer.Write(MemoryMarshal.AsBytes(items[..take]));
        }
    }

    public static T[] ReadArray<T>(this BinaryReader reader)
        where T : unmanaged
    {
        var items = new T[reader.ReadInt32()];
        Fill<T>(reader, items);
        return items;
    }

    /// <summary>Reads an array into the start of <paramref name="room"/>, and returns its length.</summary>
    public static int ReadArray<T>(this BinaryReader reader, Span<T> room)
        where T : unmanaged
    {
        int length = reader.ReadInt32();
        Fill(reader, room[..length]);
        return length;
    }

    /// <summary>An array of any length, after a 64-bit count.</summary>
    public static void WriteLarge<T>(this BinaryWriter writer, NativeArray<T> items)
        where T : unmanaged
    {
        writer.Write(items.Length);
        for (long at = 0; at < items.Length; at += Piece)
        {
            writer.Write(MemoryMarshal.AsBytes(items.Slice(at, (int)Math.Min(Piece, items.Length - at))));
        }
    }

    public static NativeArray<T> ReadLarge<T>(this BinaryReader reader, Workspace workspace)
        where T : unmanaged
    {
        NativeArray<T> items = workspace.AllocateTouched<T>(reader.ReadInt64());
        for (long at = 0; at < items.Length; at += Piece)
        {
            Fill(reader, items.Slice(at, (int)Math.Min(Piece, items.Length - at)));
        }

        return items;
    }

    /// <summary>What a writer of state writes.</summary>
    public static byte[] ToBytes(this Action<Stream> write)
    {
        var stream = new MemoryStream();
        write(stream);
        return stream.ToArray();
    }

    // In pieces, since a span of bytes ends at 2 GiB.
    private static void Fill<T>(BinaryReader reader, Span<T> items)
        where T : unmanaged
    {
        for (int take; (take = Math.Min(Piece, items.Length)) > 0; items = items[take..])
        {
            reader.ReadExactly(MemoryMarshal.AsBytes(items[..take]));
        }
    }
}
