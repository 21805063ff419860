using System.IO.Hashing;

namespace QCStream.Storage;

/// <summary>The checksum of a file as run.json records it: XXH3-128, the digits that <c>xxh128sum</c> prints.</summary>
internal static class Checksum
{
    public static string Format(XxHash128 hash) => "xxh128:" + Convert.ToHexStringLower(hash.GetCurrentHash());

    public static string Of(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read, 1 << 20);
        return Of(file);
    }

    public static string Of(Stream file)
    {
        var hash = new XxHash128();
        hash.Append(file);
        return Format(hash);
    }
}
