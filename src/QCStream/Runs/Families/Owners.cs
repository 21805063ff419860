using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runtime;

namespace QCStream.Runs.Families;

/// <summary>
/// Which community of a list owns a vertex: the first that holds it. The listed vertices are numbered in their order,
/// and those places are found by a bit vector with ranks. That takes two bits a vertex, where an array of owners by
/// vertex would take 32.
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

    /// <summary>The listed vertices as a new set for a <see cref="Sieve"/>.</summary>
    public NativeArray<ulong> ToSet(Workspace workspace)
    {
        NativeArray<ulong> set = Sieve.NewSet(words.Length << Shift, workspace);
        Span<uint> halves = MemoryMarshal.Cast<ulong, uint>(set.Span);
        for (int word = 0; word < words.Length; word++)
        {
            halves[word] = (uint)words[word];
        }

        return set;
    }

    /// <summary>
    /// Replaces listed vertices by their owners. Each lookup has a loop of its own, in which no step waits for the one
    /// before, so that their cache misses overlap.
    /// </summary>
    public void ReplaceByOwners(Span<int> vertices)
    {
        RawSpan<ulong> bits = words.Raw();
        RawSpan<int> byPlace = owners.Raw();
        foreach (ref int vertex in vertices)
        {
            vertex = PlaceIn(bits[vertex >> Shift], vertex);
        }

        foreach (ref int place in vertices)
        {
            place = byPlace[place] - 1;
        }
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
