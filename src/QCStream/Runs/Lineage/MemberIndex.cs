using System.IO.Hashing;
using QCStream.Models;
using QCStream.Runs.Results;
using QCStream.Runtime;

namespace QCStream.Runs.Lineage;

/// <summary>
/// Finds the communities of a list that hold an id: a hash table with a slot for each member, built on all threads.
/// It knows an id by 96 bits of the hash of its text, so an integer id matches the same digits as text.
/// </summary>
internal sealed class MemberIndex : IDisposable
{
    private readonly NativeArray<Slot> slots;

    /// <param name="includes">Which of the list's communities it knows.</param>
    public MemberIndex(CommunityTable list, Func<int, bool> includes, Workspace workspace)
    {
        long members = Enumerable.Range(0, list.Count).Where(includes).Sum(index => (long)list.Size(index));
        slots = workspace.Allocate<Slot>((2 * members) + 1);
        workspace.Pool.ForRanges(list.Count, CommunityList.MostGrain, (_, from, to) =>
        {
            List<Slot> keys = [];
            for (int index = from; index < to; index++)
            {
                foreach (Slot key in KeysOf(includes(index) ? list.Ids(index) : default, keys))
                {
                    long at = Home(key);
                    while (Interlocked.CompareExchange(ref slots[at].Holder, index + 1, 0) != 0)
                    {
                        at = Next(at);
                    }

                    (slots[at].Hash, slots[at].Check) = (key.Hash, key.Check);
                }
            }
        });
    }

    /// <summary>Adds a community's place once for each of these members that it holds, in no fixed order.</summary>
    /// <param name="keys">The caller's scratch space.</param>
    public void AddHolders(MemberIds members, List<Slot> keys, List<int> holders)
    {
        foreach (Slot key in KeysOf(members, keys))
        {
            for (long at = Home(key); slots[at].Holder != 0; at = Next(at))
            {
                if (slots[at].Hash == key.Hash && slots[at].Check == key.Check)
                {
                    holders.Add(slots[at].Holder - 1);
                }
            }
        }
    }

    public void Dispose() => slots.Dispose();

    /// <summary>All of a community's slots are asked for before the first is read.</summary>
    private List<Slot> KeysOf(MemberIds members, List<Slot> keys)
    {
        Span<byte> digits = stackalloc byte[MemberIds.MostDigits];
        keys.Clear();
        while (members.MoveNext())
        {
            UInt128 hash = XxHash128.HashToUInt128(members.AsText(digits));
            keys.Add(new Slot { Hash = (ulong)hash, Check = (int)(hash >> 64) });
            slots.Prefetch(Home(keys[^1]));
        }

        return keys;
    }

    private long Home(Slot key) => (long)Math.BigMul(key.Hash, (ulong)slots.Length, out _);

    private long Next(long at) => at + 1 == slots.Length ? 0 : at + 1;

    internal struct Slot
    {
        public ulong Hash;
        public int Check;

        /// <summary>The community's place plus one; 0 in an empty slot.</summary>
        public int Holder;
    }
}
