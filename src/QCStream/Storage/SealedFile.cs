using System.IO.Hashing;
using System.Text;

namespace QCStream.Storage;

/// <summary>
/// The frame of the binary working files: eight bytes that name the kind, a 32-bit version, the body, and the XXH3 of
/// all before it. Numbers are little-endian. A file appears under its name only when it is whole.
/// </summary>
internal sealed class SealedFile(string magic, int version)
{
    private const int HeaderBytes = 12;
    private readonly byte[] kind = Encoding.ASCII.GetBytes(magic);

    /// <summary>Returns the checksum.</summary>
    public string Write(string path, Action<BinaryWriter> body, bool sync = true)
    {
        byte[] hash = [];
        DurableFile.Write(path, file =>
        {
            using var writer = new BinaryWriter(file, Encoding.UTF8, leaveOpen: true);
            writer.Write(kind);
            writer.Write(version);
            body(writer);
            hash = Seal(file);
        }, sync);
        return Convert.ToHexStringLower(hash);
    }

    /// <summary>
    /// Checks the file without holding it in memory. Returns a reader at its body; null if absent or damaged.
    /// </summary>
    public BinaryReader? TryOpen(string path, out string checksum)
    {
        checksum = "";
        if (!File.Exists(path))
        {
            return null;
        }

        var reader = new BinaryReader(OpenShared(path));
        bool usable = false;
        try
        {
            bool whole = IsSealed(reader.BaseStream, out byte[] hash);
            reader.BaseStream.Position = 0;
            if (whole && reader.ReadBytes(kind.Length).SequenceEqual(kind))
            {
                VersionedJson.RequireKnown(path, reader.ReadInt32(), version);
                (usable, checksum) = (true, Convert.ToHexStringLower(hash));
            }

            return usable ? reader : null;
        }
        finally
        {
            if (!usable)
            {
                reader.Dispose();
            }
        }
    }

    /// <summary>Ends a file that <see cref="DurableFile"/> is writing with its checksum, and returns that.</summary>
    public static byte[] Seal(Stream file, bool littleEndian = false)
    {
        file.Flush();
        using var written = OpenShared(((FileStream)file).Name);
        byte[] hash = Hash(written, written.Length, littleEndian);
        file.Seek(0, SeekOrigin.End);
        file.Write(hash);
        return hash;
    }

    /// <summary>Whether the file ends with the checksum of the rest.</summary>
    public static bool IsSealed(Stream file, out byte[] hash, bool littleEndian = false)
    {
        long length = file.Length - sizeof(ulong);
        file.Position = 0;
        hash = Hash(file, length, littleEndian);
        byte[] stored = new byte[hash.Length];
        return length >= HeaderBytes && file.ReadAtLeast(stored, stored.Length) > 0 && stored.SequenceEqual(hash);
    }

    public static FileStream OpenShared(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 1 << 16);

    private static byte[] Hash(Stream file, long length, bool littleEndian)
    {
        var hash = new XxHash3();
        byte[] buffer = new byte[1 << 16];
        for (long left = length; left > 0; left -= buffer.Length)
        {
            Span<byte> piece = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
            file.ReadExactly(piece);
            hash.Append(piece);
        }

        return littleEndian ? BitConverter.GetBytes(hash.GetCurrentHashAsUInt64()) : hash.GetCurrentHash();
    }
}
