using QCStream.Runtime;

namespace QCStream.Models;

/// <summary>
/// Finds a set in a list of distinct ones: a hash table of their places. The list must stay as it is.
/// </summary>
internal sealed class CommunityIndex : IDisposable
{
    private const int Grain = 1 << 12;

    private readonly CommunityList list;

    // A place plus one, or 0.
    private readonly NativeArray<int> slots;

    public CommunityIndex(CommunityList list, Workspace workspace)
    {
        (this.list, slots) = (list, workspace.Allocate<int>((2L * list.Count) + 1));
        workspace.Pool.ForRanges(list.Count, Grain, (_, from, to) =>
        {
            for (int index = from; index < to; index++)
            {
                long slot = Home(list.Members(index));
                while (Interlocked.CompareExchange(ref slots[slot], index + 1, 0) != 0)
                {
                    slot = (slot + 1) % slots.Length;
                }
            }
        });
    }

    /// <summary>The set's place, or −1.</summary>
    /// <param name="guess">Tried first. Going through a list in nearly the same order then reads memory in
    /// order.</param>
    public int Find(ReadOnlySpan<int> members, int guess = -1)
    {
        if ((uint)guess < (uint)list.Count && list.Members(guess).SequenceEqual(members))
        {
            return guess;
        }

        long slot = Home(members);
        while (slots[slot] != 0 && !list.Members(slots[slot] - 1).SequenceEqual(members))
        {
            slot = (slot + 1) % slots.Length;
        }

        return slots[slot] - 1;
    }

    /// <summary>For each set of another list its place here, or −1.</summary>
    public NativeArray<int> FindAll(CommunityList other, Workspace workspace)
    {
        NativeArray<int> places = workspace.Allocate<int>(other.Count);
        workspace.Pool.ForRanges(other.Count, Grain, (_, from, to) =>
        {
            for (int index = from, last = -1; index < to; index++)
            {
                places[index] = Find(other.Members(index), last + 1);
                last = places[index] < 0 ? last : places[index];
            }
        });
        return places;
    }

    public void Dispose() => slots.Dispose();

    private long Home(ReadOnlySpan<int> members) =>
        (long)Math.BigMul(CommunityList.HashOf(members), (ulong)slots.Length, out _);
}
