using QCStream.Runtime;

namespace QCStream.Search.Queries.Around;

/// <summary>
/// Lets a list serve as an array that is kept from question to question, and grows when one needs more.
/// </summary>
internal static class Scratch
{
    /// <summary>So many items with any content. Those before them are kept.</summary>
    public static Span<T> Room<T>(this NativeList<T> list, int count, long from = 0)
        where T : unmanaged
    {
        if (from + count > list.Count)
        {
            list.Append((int)(from + count - list.Count));
        }

        return list.Slice(from, count);
    }
}
