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
            writer.Flush();
            using var written = OpenShared(((FileStream)file).Name);
            writer.Write(hash = Hash(written, written.Length));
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
            long length = reader.BaseStream.Length - sizeof(ulong);
            byte[] hash = Hash(reader.BaseStream, length);
            bool whole = length >= HeaderBytes && reader.ReadBytes(hash.Length).SequenceEqual(hash);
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

    private static FileStream OpenShared(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 1 << 16);

    private static byte[] Hash(Stream file, long length)
    {
        var hash = new XxHash3();
        byte[] buffer = new byte[1 << 16];
        for (long left = length; left > 0; left -= buffer.Length)
        {
            Span<byte> piece = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
            file.ReadExactly(piece);
            hash.Append(piece);
        }

        return hash.GetCurrentHash();
    }
}
