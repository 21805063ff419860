using System.Runtime.CompilerServices;

namespace QCStream.Runtime;

/// <summary>
/// The system clears a page when it is first touched, which for a huge page in a virtual machine can take some
/// milliseconds. That would hold up each short loop that meets one, so pages are touched ahead, side by side.
/// </summary>
internal static class FreshPages
{
    /// <summary>A zeroed array whose pages all workers have touched.</summary>
    public static NativeArray<T> AllocateTouched<T>(this Workspace workspace, long length)
        where T : unmanaged
    {
        NativeArray<T> array = workspace.Allocate<T>(length);
        workspace.Pool.Touch(array.Pages(0, length));
        return array;
    }

    /// <summary>A touch for each page that starts in a stretch, which must not have been written yet.</summary>
    public static IEnumerable<Action> Pages<T>(this NativeArray<T> array, long from, long to)
        where T : unmanaged => Pages(from, to, Unsafe.SizeOf<T>(), at => array[at] = default);

    /// <summary>The same for the next items of a list, which must have room for them.</summary>
    public static IEnumerable<Action> Pages<T>(this NativeList<T> list, long more)
        where T : unmanaged => Pages(list.Count, list.Count + more, Unsafe.SizeOf<T>(), at => list[at] = default);

    public static void Touch(this WorkerPool pool, params IEnumerable<Action>[] pages)
    {
        Action[] all = [.. pages.SelectMany(ofArray => ofArray)];
        pool.For(all.Length, (_, index) => all[index]());
    }

    private static IEnumerable<Action> Pages(long from, long to, int size, Action<long> clear)
    {
        const int Page = MemoryBlock.HugePage;
        for (long page = ((from * size) + Page - 1) / Page; ((page * Page) + size - 1) / size < to; page++)
        {
            long first = ((page * Page) + size - 1) / size;
            yield return () => clear(first);
        }
    }
}
