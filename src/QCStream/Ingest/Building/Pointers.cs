using System.Runtime.CompilerServices;
using QCStream.Ingest.Ids;
using QCStream.Runtime;

namespace QCStream.Ingest.Building;

/// <summary>Raw access for the inner loops of ingest.</summary>
internal static unsafe class Pointers
{
    public static T* AddressOf<T>(this NativeArray<T> array, long index = 0)
        where T : unmanaged => (T*)Unsafe.AsPointer(ref array[index]);

    /// <summary>An array that never moves.</summary>
    public static T[] Pinned<T>(int length) => GC.AllocateArray<T>(length, pinned: true);

    /// <summary>Requires an array from <see cref="Pinned"/>.</summary>
    public static T* AddressOf<T>(this T[] pinned, int index = 0)
        where T : unmanaged => (T*)Unsafe.AsPointer(ref pinned[index]);

    public static T* Reserve<T>(this Workspace workspace, ref NativeArray<T>? buffer, long length)
        where T : unmanaged => (T*)workspace.Buffer(ref buffer, length).Address;

    public static ulong* Room(this EdgeSink sink, out int words)
    {
        Span<ulong> room = sink.Room();
        words = room.Length;
        return (ulong*)Unsafe.AsPointer(ref room[0]);
    }

    public static IdKey* KeyRoom(this EdgeSink sink, out int edges)
    {
        Span<IdKey> room = sink.KeyRoom();
        edges = room.Length / 2;
        return (IdKey*)Unsafe.AsPointer(ref room[0]);
    }
}
