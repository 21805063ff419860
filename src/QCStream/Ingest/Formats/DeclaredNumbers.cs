using System.Globalization;
using System.IO.Hashing;
using QCStream.Ingest.Literals;
using QCStream.Runtime;

namespace QCStream.Ingest.Formats;

/// <summary>
/// The ids that a document declares, as long as all are integers. Two of them may spell one number, as <c>1</c> and
/// <c>1.0</c> do, and are still two vertices.
/// </summary>
/// <param name="padded">Whether <c>01</c> is a number.</param>
internal sealed class DeclaredNumbers(Workspace workspace, bool padded) : IDisposable
{
    private const int FirstRoom = 256;

    /// <summary>The spelling is a hash, or 0 for the plain one.</summary>
    private NativeArray<(long Number, ulong Spelling)> ids = new(0, 0, null);

    private int count;
    private bool hasText, hasOtherSpelling;

    public void Add(ReadOnlySpan<byte> id)
    {
        if (hasText || !Digits.TryReadInteger(id, padded, out long number))
        {
            hasText = true;
            return;
        }

        if (count == ids.Length)
        {
            var larger = workspace.Allocate<(long, ulong)>(FirstRoom + count + (count / 2L));
            ids.Slice(0, count).CopyTo(larger.Slice(0, count));
            ids.Dispose();
            ids = larger;
        }

        Span<byte> plain = stackalloc byte[Digits.MostDigits + 1];
        bool isPlain = number.TryFormat(plain, out int length, default, CultureInfo.InvariantCulture)
            && id.SequenceEqual(plain[..length]);
        hasOtherSpelling |= !isPlain;
        ids[count++] = (number, isPlain ? 0 : XxHash3.HashToUInt64(id));
    }

    /// <summary>The least number that has two spellings, or null.</summary>
    public long? FindSpelledTwice()
    {
        var sorted = ids.Slice(0, hasOtherSpelling && !hasText ? count : 0);
        sorted.Sort();
        for (int i = 1; i < sorted.Length; i++)
        {
            if (sorted[i].Number == sorted[i - 1].Number && sorted[i].Spelling != sorted[i - 1].Spelling)
            {
                return sorted[i].Number;
            }
        }

        return null;
    }

    public void Dispose() => ids.Dispose();
}
