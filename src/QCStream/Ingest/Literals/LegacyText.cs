using System.Text;
using System.Text.Unicode;

namespace QCStream.Ingest.Literals;

/// <summary>Text that is not UTF-8 is taken for Windows-1252, which keeps different bytes different.</summary>
internal static class LegacyText
{
    private static Encoding Western => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public static byte[] ToUtf8(ReadOnlySpan<byte> text) => Encoding.UTF8.GetBytes(Western.GetString(text));

    public static string Decode(ReadOnlySpan<byte> text) =>
        (Utf8.IsValid(text) ? Encoding.UTF8 : Western).GetString(text);
}
