using System.Numerics;
using System.Runtime.CompilerServices;
using QCStream.Models;
using QCStream.Runtime;

namespace QCStream.Runs.Families;

/// <summary>
/// Which community of a list owns a vertex: the first that holds it. The listed vertices are numbered in their order,
/// and those places are found by a bit vector with ranks. At two bits a vertex it stays in the cache, where an array of
/// owners by vertex would not.
/// </summary>
internal sealed class Owners : IDisposable
{
    private const int Shift = 5;

    // For 32 vertices: in the low half which are listed, and in the high half how many before them are.
    private readonly NativeArray<ulong> words;

    // By place, the owner plus one.
    private readonly NativeArray<int> owners;
    private readonly NativeArray<int> sizes;

    public Owners(CommunityList list, int vertexCount, Workspace workspace)
    {
        words = workspace.AllocateTouched<ulong>((vertexCount >> Shift) + 1);
        workspace.Pool.ForRanges(list.Count, CommunityList.MostGrain, (_, from, to) => Mark(list, from, to));
        foreach (ref ulong word in words.Span)
        {
            (word, Count) = (word | ((ulong)Count << 32), Count + BitOperations.PopCount(word));
        }

        AreShared = Count < list.MemberCount;
        owners = workspace.AllocateTouched<int>(Count);
        sizes = workspace.Allocate<int>(list.Count);
        (AreShared ? WorkerPool.Alone : workspace.Pool)
            .ForRanges(list.Count, CommunityList.MostGrain, (_, from, to) => Claim(list, from, to));
    }

    /// <summary>The number of listed vertices.</summary>
    public int Count { get; }

    /// <summary>Whether a vertex is in several communities.</summary>
    public bool AreShared { get; }

    /// <summary>How many vertices a community owns.</summary>
    public int SizeOf(int community) => sizes[community];

    public int OwnerAt(int place) => owners[place] - 1;

    public bool IsListed(int vertex) => (((uint)words[vertex >> Shift] >> vertex) & 1) != 0;

    /// <summary>Requires a listed vertex.</summary>
    public int PlaceOf(int vertex) => PlaceIn(words[vertex >> Shift], vertex);

    /// <summary>Requires a listed vertex.</summary>
    public int OwnerOf(int vertex) => OwnerAt(PlaceOf(vertex));

    /// <summary>
    /// The owner of each of these vertices whose owner comes after a given community. No step branches on a vertex,
    /// since listed and free ones alternate at random.
    /// </summary>
    /// <param name="room">At least as long as <paramref name="vertices"/>.</param>
    public Span<int> OwnersAfter(int community, ReadOnlySpan<int> vertices, Span<int> room)
    {
        RawSpan<ulong> bits = words.Raw();
        RawSpan<int> byPlace = owners.Raw();
        int listed = 0, kept = 0;
        foreach (int vertex in vertices)
        {
            ulong word = bits[vertex >> Shift];
            room[listed] = PlaceIn(word, vertex);
            listed += (int)((uint)word >> vertex) & 1;
        }

        foreach (int place in room[..listed])
        {
            int owner = byPlace[place] - 1;
            room[kept] = owner;
            kept += (community - owner) >>> 31;
        }

        return room[..kept];
    }

    public void Dispose()
    {
        words.Dispose();
        owners.Dispose();
        sizes.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int PlaceIn(ulong word, int vertex) =>
        (int)(word >> 32) + BitOperations.PopCount((uint)word & ((1U << vertex) - 1));

    private void Mark(CommunityList list, int from, int to)
    {
        for (int index = from; index < to; index++)
        {
            foreach (int vertex in list.Members(index))
            {
                Interlocked.Or(ref words[vertex >> Shift], 1U << vertex);
            }
        }
    }

    private void Claim(CommunityList list, int from, int to)
    {
        for (int index = from; index < to; index++)
        {
            int owned = 0;
            foreach (int vertex in list.Members(index))
            {
                ref int owner = ref owners[PlaceOf(vertex)];
                if (!AreShared || owner == 0)
                {
                    (owner, owned) = (index + 1, owned + 1);
                }
            }

            sizes[index] = owned;
        }
    }
}
