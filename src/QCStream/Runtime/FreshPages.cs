using System.Runtime.CompilerServices;

namespace QCStream.Runtime;

/// <summary>
/// The system clears a page when it is first touched, which for a huge page can take a millisecond. One thread that
/// scatters a few values over a large array would pay for all its pages in a row.
/// </summary>
internal static class FreshPages
{
    /// <summary>A zeroed array whose pages all workers have touched.</summary>
    public static NativeArray<T> AllocateTouched<T>(this Workspace workspace, long length)
        where T : unmanaged
    {
        NativeArray<T> array = workspace.Allocate<T>(length);
        long page = MemoryBlock.HugePage / Unsafe.SizeOf<T>();
        workspace.Pool.For((int)((length + page - 1) / page), (_, index) => array[index * page] = default);
        return array;
    }
}
