using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace QCStream.Search.Proofs.Basics;

/// <summary>Array access without its bounds check, for loops where the check costs as much as the work.</summary>
internal static class Unchecked
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref T At<T>(T[] array, nint index)
        where T : unmanaged
    {
        Debug.Assert((nuint)index < (nuint)array.Length);
        return ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(array), index);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref T At<T>(Span<T> span, nint index)
    {
        Debug.Assert((nuint)index < (nuint)span.Length);
        return ref Unsafe.Add(ref MemoryMarshal.GetReference(span), index);
    }
}
