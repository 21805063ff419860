using System.IO.Hashing;
using QCStream.Storage.Tables;

namespace QCStream.Runs.Results;

/// <summary>
/// Computes community ids in one worker's buffers: XXH3-64 over the members' ids as text in UTF-16 order, each as its
/// UTF-8 bytes after their 32-bit count.
/// </summary>
internal sealed class IdHasher
{
    private readonly PlainValues texts = new(), sorted = new();
    private readonly List<int> starts = [];
    private readonly Comparison<int> byText;

    public IdHasher() => byText = Compare;

    public ulong Hash(MemberIds members)
    {
        Span<byte> digits = stackalloc byte[MemberIds.MostDigits];
        texts.Truncate();
        starts.Clear();
        while (members.MoveNext())
        {
            starts.Add(texts.Length);
            texts.AddText(members.AsText(digits));
        }

        starts.Sort(byText);
        sorted.Truncate();
        foreach (int start in starts)
        {
            sorted.AddText(TextAt(start));
        }

        return XxHash3.HashToUInt64(sorted.Bytes);
    }

    /// <summary>In UTF-16 the characters from U+E000 to U+FFFF, which start with EE or EF, follow all others.</summary>
    private static int Weight(byte unit) => unit is 0xEE or 0xEF ? unit + 0x100 : unit;

    private ReadOnlySpan<byte> TextAt(int start) => PlainValues.TextAt(texts.Bytes, ref start);

    private int Compare(int first, int second)
    {
        ReadOnlySpan<byte> a = TextAt(first), b = TextAt(second);
        int common = a.CommonPrefixLength(b);
        return common < a.Length && common < b.Length ? Weight(a[common]) - Weight(b[common]) : a.Length - b.Length;
    }
}
