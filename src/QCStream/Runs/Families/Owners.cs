using System.Numerics;
using System.Runtime.CompilerServices;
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
        LeastSize = list.Count == 0 ? 0 : Enumerable.Range(0, list.Count).Min(SizeOf);
    }

    /// <summary>The number of listed vertices.</summary>
    public int Count { get; }

    /// <summary>Whether a vertex is in several communities.</summary>
    public bool AreShared { get; }

    /// <summary>The fewest vertices that a community owns.</summary>
    public int LeastSize { get; }

    /// <summary>How many vertices a community owns.</summary>
    public int SizeOf(int community) => sizes[community];

    public int OwnerAt(int place) => owners[place] - 1;

    public bool IsListed(int vertex) => (((uint)words[vertex >> Shift] >> vertex) & 1) != 0;

    /// <summary>Requires a listed vertex.</summary>
    public int PlaceOf(int vertex) => PlaceIn(words[vertex >> Shift], vertex);

    /// <summary>Requires a listed vertex.</summary>
    public int OwnerOf(int vertex) => OwnerAt(PlaceOf(vertex));

    /// <summary>Replaces a list's content by the listed vertices of a range.</summary>
    public void ListBetween(int from, int to, List<int> vertices)
    {
        vertices.Clear();
        for (int word = from >> Shift; word <= (to - 1) >> Shift; word++)
        {
            for (uint bits = (uint)words[word]; bits != 0; bits &= bits - 1)
            {
                int vertex = (word << Shift) + BitOperations.TrailingZeroCount(bits);
                if (vertex >= from && vertex < to)
                {
                    vertices.Add(vertex);
                }
            }
        }
    }

    /// <summary>Asks the cache for a range of vertices, which it fetches faster in order than at random.</summary>
    public void Prefetch(int first, int count)
    {
        const int Line = 64;
        long from = first >> Shift, to = Math.Min(words.Length - 1, from + (count >> Shift));
        for (long word = from; word <= to; word += Line / sizeof(ulong))
        {
            words.PrefetchFar(word);
        }

        long end = (long)(words[to] >> 32);
        for (long place = (long)(words[from] >> 32); place < end; place += Line / sizeof(int))
        {
            owners.PrefetchFar(place);
        }
    }

    /// <summary>Keeps the pairs whose second is a listed vertex, and replaces that by its place.</summary>
    public Span<Pair> KeepListed(Span<Pair> pairs)
    {
        RawSpan<ulong> bits = words.Raw();
        foreach (ref Pair pair in pairs)
        {
            ulong word = bits[pair.Second >> Shift];
            pair = new Pair(pair.First, PlaceIn(word, pair.Second) | ((int)(((uint)word >> pair.Second) & 1) - 1));
        }

        int kept = 0;
        foreach (Pair pair in pairs)
        {
            pairs[kept] = pair;
            kept += ~pair.Second >>> 31;
        }

        return pairs[..kept];
    }

    public void OwnersAt(ReadOnlySpan<Pair> places, Span<Pair> into)
    {
        RawSpan<int> byPlace = owners.Raw();
        for (int i = 0; i < places.Length; i++)
        {
            into[i] = new Pair(byPlace[places[i].First] - 1, byPlace[places[i].Second] - 1);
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
