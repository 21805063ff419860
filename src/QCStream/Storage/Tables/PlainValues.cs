using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace QCStream.Storage.Tables;

/// <summary>
/// A reusable buffer of values in Parquet's plain encoding: numbers as they lie in memory, and each text as its UTF-8
/// bytes after their 32-bit count. Tables are written and read through it, so that no value becomes an object.
/// </summary>
internal class PlainValues
{
    private byte[] bytes = [];

    /// <summary>In bytes.</summary>
    public int Length { get; private set; }

    public Span<byte> Bytes => bytes.AsSpan(0, Length);

    public ReadOnlyMemory<byte> Memory => bytes.AsMemory(0, Length);

    /// <summary>The text that starts at a place, which then moves to the next.</summary>
    public static ReadOnlySpan<byte> TextAt(ReadOnlySpan<byte> values, scoped ref int at)
    {
        var text = values.Slice(at + sizeof(int), BinaryPrimitives.ReadInt32LittleEndian(values[at..]));
        at += sizeof(int) + text.Length;
        return text;
    }

    public Span<T> As<T>()
        where T : struct => MemoryMarshal.Cast<byte, T>(Bytes);

    /// <summary>Room for more values, with any content.</summary>
    public Span<T> Append<T>(int count)
        where T : struct
    {
        int start = Length, end = checked(start + (count * Unsafe.SizeOf<T>()));
        if (end > bytes.Length)
        {
            Array.Resize(ref bytes, (int)Math.Max(end, Math.Min(Array.MaxLength, 2L * bytes.Length)));
        }

        Length = end;
        return MemoryMarshal.Cast<byte, T>(bytes.AsSpan(start..end));
    }

    /// <summary>Adds values that are already in this encoding.</summary>
    public void AddEncoded(ReadOnlySpan<byte> values) => values.CopyTo(Append<byte>(values.Length));

    public void AddText(ReadOnlySpan<byte> text) => text.CopyTo(AppendText(text.Length));

    public void AddText(string text) => Encoding.UTF8.GetBytes(text, AppendText(Encoding.UTF8.GetByteCount(text)));

    /// <summary>Room for the bytes of one text.</summary>
    public Span<byte> AppendText(int length)
    {
        Span<byte> room = Append<byte>(sizeof(int) + length);
        BinaryPrimitives.WriteInt32LittleEndian(room, length);
        return room[sizeof(int)..];
    }

    /// <summary>Keeps only the first bytes.</summary>
    public void Truncate(int length = 0) => Length = Math.Min(Length, length);
}
