using System.Numerics;
using System.Runtime.CompilerServices;
using QCStream.Ingest.Messages;
using QCStream.Ingest.Paging;
using QCStream.Runtime;

namespace QCStream.Ingest.Ids;

/// <summary>
/// Gives a code to each distinct label or sparse integer. All workers share one table with linear probing and
/// claim slots by compare-and-swap; they exclude each other only while it grows. Codes depend on timing, which
/// <see cref="DictionaryNumbering"/> undoes by sorting.
/// </summary>
internal sealed class IdDictionary(Workspace workspace) : IDisposable
{
    public const uint FirstCode = 1u << 31;

    private const uint Vacant = 0, Claimed = 1;
    private const int CodesPerBlock = 256;
    private const int Lookahead = 12;
    private const int SlotsPerMove = 1 << 17;

    /// <summary>A larger table doubles, since each lookup then pays for its size in the caches and the TLB.</summary>
    private const int QuadrupledBelow = 1 << 19;

    private const int BatchKeys = 2 * PageStore.MostPageWords;

    private readonly ReaderWriterLockSlim growth = new();
    private readonly Inserter?[] inserters = new Inserter[workspace.Threads];

    /// <summary>Random, so that no fixed set of ids collides on every run.</summary>
    private readonly ulong multiplier = (ulong)Random.Shared.NextInt64() | 0x8000_0001_0000_0001;

    private NativeArray<IdSlot>? slots;
    private long codeCount;

    public bool IsEmpty => codeCount == 0;

    /// <summary>More than any code less <see cref="FirstCode"/>. A few codes below it are unused.</summary>
    public long CodeCount => codeCount;

    public bool HasLongLabels => Array.Exists(inserters, inserter => inserter?.Blocks.Count > 0);

    public IdTable Table { get; private set; }

    /// <param name="direct">Whether an integer below 2^31 is its own code.</param>
    public void Encode(int worker, RawSpan<IdKey> keys, RawSpan<uint> codes, bool direct = true)
    {
        Inserter inserter = inserters[worker] ??= new Inserter();
        for (growth.EnterReadLock(); IsCrowded(); growth.EnterReadLock())
        {
            growth.ExitReadLock();
            Grow();
        }

        try
        {
            Probe(inserter, keys, codes, direct);
        }
        finally
        {
            growth.ExitReadLock();
        }
    }

    /// <summary>Replaces the ids in the log that are their own codes, so that all codes are the dictionary's.</summary>
    public void EncodeDirectIds(PageStore store, Page[] log, CancellationToken cancel) =>
        workspace.Pool.ForRanges(log.Length, 64, (worker, from, to) =>
        {
            cancel.ThrowIfCancellationRequested();
            var keys = RawSpan.OnStack<IdKey>(stackalloc IdKey[BatchKeys]);
            var fresh = RawSpan.OnStack<uint>(stackalloc uint[BatchKeys]);
            foreach (Page page in log.AsSpan(from..to))
            {
                RawSpan<uint> codes = store.ReadCodes(worker, page);
                if (!codes.Span(0, (int)codes.Length).ContainsAnyInRange(0u, FirstCode - 1))
                {
                    continue;
                }

                int count = 0;
                for (int i = 0; i < codes.Length; i++)
                {
                    keys[count] = new IdKey(codes[i], 0, i);
                    count += codes[i] < FirstCode ? 1 : 0;
                }

                Encode(worker, keys.Slice(0, count), fresh, direct: false);
                for (int i = 0; i < count; i++)
                {
                    codes[keys[i].Length] = fresh[i];
                }

                store.Update(page, codes.As<ulong>());
            }
        });

    /// <summary>Adds ids whether or not an edge has them.</summary>
    public void Add(int count, Func<int, IdKey> idOf, CancellationToken cancel) =>
        workspace.Pool.ForRanges(count, BatchKeys, (worker, from, to) =>
        {
            cancel.ThrowIfCancellationRequested();
            var keys = RawSpan.OnStack<IdKey>(stackalloc IdKey[BatchKeys]);
            var codes = RawSpan.OnStack<uint>(stackalloc uint[BatchKeys]);
            for (int i = from; i < to; i++)
            {
                keys[i - from] = idOf(i);
            }

            Encode(worker, keys.Slice(0, to - from), codes, direct: false);
        });

    public void Dispose()
    {
        slots?.Dispose();
        Array.ForEach(inserters, inserter => inserter?.Blocks.ForEach(block => block.Dispose()));
        growth.Dispose();
    }

    /// <summary>Leaves room for the batch that each worker may have under way.</summary>
    private bool IsCrowded() =>
        Volatile.Read(ref codeCount) + ((long)inserters.Length * BatchKeys) > Table.Length / 8 * 5;

    [SkipLocalsInit]
    private void Probe(Inserter inserter, RawSpan<IdKey> keys, RawSpan<uint> codes, bool direct)
    {
        var missed = RawSpan.OnStack<int>(stackalloc int[(int)keys.Length + 1]);
        int misses = Table.FindInLines(keys, codes, missed);
        for (int next = 0; next < misses; next++)
        {
            Table.PrefetchOverflow(keys[missed[Math.Min(next + Lookahead, misses - 1)]]);
            ref IdKey key = ref keys[missed[next]];
            codes[missed[next]] = direct && key.IsDirect ? (uint)key.Bits : FindOrAdd(inserter, key);
        }
    }

    private uint FindOrAdd(Inserter inserter, in IdKey key)
    {
        for (long place = Table.Home(key.Bits, key.Tag); ; place = (place + 1) & (Table.Length - 1))
        {
            ref IdSlot slot = ref Table.Slots[place];
            uint code = Volatile.Read(ref slot.Code);
            code = code >= FirstCode ? code : Claim(inserter, ref slot, key);
            if (slot.Holds(key))
            {
                return code;
            }
        }
    }

    /// <summary>
    /// Fills a vacant slot, or waits for the worker that was quicker. Returns the code that it then has.
    /// </summary>
    private uint Claim(Inserter inserter, ref IdSlot slot, in IdKey key)
    {
        // Whatever can fail comes first, since other workers spin on a claimed slot.
        if (inserter.NextCode == inserter.EndCode)
        {
            long end = Interlocked.Add(ref codeCount, CodesPerBlock);
            inserter.NextCode = end <= FirstCode
                ? FirstCode + (uint)(end - CodesPerBlock)
                : throw new InputException(Faults.TooManyVertices);
            inserter.EndCode = inserter.NextCode + CodesPerBlock;
        }

        bool isLong = key.Tag >= IdKey.LongLabel;
        RawSpan<byte> kept = isLong ? inserter.Room(workspace, sizeof(int) + key.Length) : default;
        if (Interlocked.CompareExchange(ref slot.Code, Claimed, Vacant) == Vacant)
        {
            if (isLong)
            {
                kept.Write(0, key.Length);
                key.LongText.CopyTo(kept.Span(sizeof(int), key.Length));
                inserter.Used += sizeof(int) + key.Length;
            }

            slot.Bits = isLong ? (ulong)kept.Address : key.Bits;
            slot.Tag = key.Tag;
            Volatile.Write(ref slot.Code, inserter.NextCode++);
        }

        for (SpinWait wait = default; Volatile.Read(ref slot.Code) == Claimed;)
        {
            wait.SpinOnce();
        }

        return slot.Code;
    }

    private void Grow()
    {
        growth.EnterWriteLock();
        try
        {
            while (IsCrowded())
            {
                Rehash(slots is null ? (long)BitOperations.RoundUpToPowerOf2((ulong)inserters.Length * BatchKeys * 2)
                    : slots.Length * (slots.Length < QuadrupledBelow ? 4 : 2));
            }
        }
        finally
        {
            growth.ExitWriteLock();
        }
    }

    /// <summary>
    /// The high bits of the hash choose the slot, so both tables are walked in order. The pool's workers are all
    /// waiting for the table, so the runtime's threads take their places.
    /// </summary>
    private void Rehash(long length)
    {
        var larger = workspace.Allocate<IdSlot>(length);
        var table = new IdTable(larger.Raw(), multiplier);
        Parallel.For(
            0, (Table.Length + SlotsPerMove - 1) / SlotsPerMove, new() { MaxDegreeOfParallelism = workspace.Threads },
            part => Move(Table.Slots.Slice(part * SlotsPerMove, Math.Min(SlotsPerMove, Table.Length)), table));
        slots?.Dispose();
        (slots, Table) = (larger, table);
    }

    private static void Move(RawSpan<IdSlot> from, IdTable to)
    {
        for (long i = 0; i < from.Length; i++)
        {
            IdSlot slot = from[i];
            if (slot.Code != Vacant)
            {
                long place = to.Home(slot.Bits, slot.Tag);
                while (to.Slots[place].Code != Vacant
                    || Interlocked.CompareExchange(ref to.Slots[place].Code, slot.Code, Vacant) != Vacant)
                {
                    place = (place + 1) & (to.Length - 1);
                }

                to.Slots[place] = slot;
            }
        }
    }

    /// <summary>One worker's supply of codes and of room for long labels.</summary>
    private sealed class Inserter
    {
        public readonly List<NativeArray<byte>> Blocks = [];
        public long Used;
        public uint NextCode, EndCode;

        public RawSpan<byte> Room(Workspace workspace, int bytes)
        {
            if (Blocks.Count == 0 || Used + bytes > Blocks[^1].Length)
            {
                Blocks.Add(workspace.Allocate<byte>(1L << Math.Min(17 + Blocks.Count, 30)));
                Used = 0;
            }

            return Blocks[^1].Raw().Slice(Used, bytes);
        }
    }
}
