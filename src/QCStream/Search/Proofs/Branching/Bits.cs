using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using QCStream.Graphs;
using QCStream.Runtime;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace QCStream.Search.Proofs.Branching;

/// <summary>
/// A view of a set of vertices in native memory, and of the sets that follow it there. The width is part of the type,
/// so that narrow sets compile to straight code. Only a debug build checks that each set lies in the memory and each
/// element in its set.
/// </summary>
internal readonly unsafe struct Bits<TWidth>
    where TWidth : struct, IWidth
{
    private readonly ulong* words;

#if DEBUG
    private readonly ulong* end;
#endif

    public Bits(NativeArray<ulong> memory)
    {
        words = (ulong*)Unsafe.AsPointer(ref memory.Slice(0, TWidth.Words)[0]);
#if DEBUG
        end = words + memory.Length;
#endif
    }

    [MethodImpl(AggressiveInlining)]
    private Bits(Bits<TWidth> first, int index)
    {
        words = first.words + ((nuint)(uint)index * (nuint)TWidth.Words);
#if DEBUG
        end = first.end;
        Debug.Assert(words + TWidth.Words <= end);
#endif
    }

    public Span<ulong> Words => new(words, TWidth.Words);

    public int Count
    {
        [MethodImpl(AggressiveInlining)]
        get => Common(this);
    }

    /// <summary>The least element, or -1.</summary>
    public int First
    {
        [MethodImpl(AggressiveInlining)]
        get
        {
            for (int i = 0; i < TWidth.Words; i++)
            {
                if (words[i] != 0)
                {
                    return (i << 6) + BitOperations.TrailingZeroCount(words[i]);
                }
            }

            return -1;
        }
    }

    private static bool Vectorised => TWidth.Words >= 8 && Vector256.IsHardwareAccelerated;

    /// <summary>
    /// The set that lies <paramref name="index"/> sets further on: a row, if this one starts a matrix.
    /// </summary>
    public Bits<TWidth> this[int index]
    {
        [MethodImpl(AggressiveInlining)]
        get => new(this, index);
    }

    [MethodImpl(AggressiveInlining)]
    public bool Has(int v) => ((words[WordOf(v)] >> v) & 1) != 0;

    [MethodImpl(AggressiveInlining)]
    public void Add(int v) => words[WordOf(v)] |= 1UL << v;

    [MethodImpl(AggressiveInlining)]
    public void Remove(int v) => words[WordOf(v)] &= ~(1UL << v);

    [MethodImpl(AggressiveInlining)]
    public void Flip(int v) => words[WordOf(v)] ^= 1UL << v;

    [MethodImpl(AggressiveInlining)]
    public void Clear() => SetDifference(this, this);

    [MethodImpl(AggressiveInlining)]
    public void Set(Bits<TWidth> other) => SetUnion(other, other);

    /// <summary>The size of the intersection.</summary>
    [MethodImpl(AggressiveInlining)]
    public int Common(Bits<TWidth> other)
    {
        ulong* a = words, b = other.words;
        long count = 0;
        int i = 0;
        for (; i + 4 <= TWidth.Words; i += 4)
        {
            count += Ones(a[i] & b[i]) + Ones(a[i + 1] & b[i + 1])
                + Ones(a[i + 2] & b[i + 2]) + Ones(a[i + 3] & b[i + 3]);
        }

        i = TWidth.Words & ~3;
        count += TWidth.Words % 4 > 0 ? Ones(a[i] & b[i]) : 0;
        count += TWidth.Words % 4 > 1 ? Ones(a[i + 1] & b[i + 1]) : 0;
        count += TWidth.Words % 4 > 2 ? Ones(a[i + 2] & b[i + 2]) : 0;
        return (int)count;
    }

    [MethodImpl(AggressiveInlining)]
    public void SetUnion(Bits<TWidth> a, Bits<TWidth> b)
    {
        for (int i = 0; Vectorised && i < TWidth.Words; i += 4)
        {
            (Vector256.Load(a.words + i) | Vector256.Load(b.words + i)).Store(words + i);
        }

        for (int i = 0; !Vectorised && i < TWidth.Words; i++)
        {
            words[i] = a.words[i] | b.words[i];
        }
    }

    [MethodImpl(AggressiveInlining)]
    public void SetIntersection(Bits<TWidth> a, Bits<TWidth> b)
    {
        for (int i = 0; Vectorised && i < TWidth.Words; i += 4)
        {
            (Vector256.Load(a.words + i) & Vector256.Load(b.words + i)).Store(words + i);
        }

        for (int i = 0; !Vectorised && i < TWidth.Words; i++)
        {
            words[i] = a.words[i] & b.words[i];
        }
    }

    [MethodImpl(AggressiveInlining)]
    public void SetDifference(Bits<TWidth> a, Bits<TWidth> b)
    {
        for (int i = 0; Vectorised && i < TWidth.Words; i += 4)
        {
            Vector256.AndNot(Vector256.Load(a.words + i), Vector256.Load(b.words + i)).Store(words + i);
        }

        for (int i = 0; !Vectorised && i < TWidth.Words; i++)
        {
            words[i] = a.words[i] & ~b.words[i];
        }
    }

    /// <summary>
    /// Becomes the part of <paramref name="source"/> in <paramref name="kept"/>, whose elements are renumbered from 0
    /// and must fit this width.
    /// </summary>
    public void SetCompressed(ReadOnlySpan<ulong> source, ReadOnlySpan<ulong> kept)
    {
        Span<ulong> target = Words;
        Clear();
        for (int i = 0, at = 0; i < kept.Length; i++)
        {
            int count = BitOperations.PopCount(kept[i]);
            if (count == 0)
            {
                continue;
            }

            ulong bits = Bitset.Extract(source[i], kept[i]);
            target[at >> 6] |= bits << at;
            if ((at & 63) + count > 64)
            {
                target[(at >> 6) + 1] |= bits >> -at;
            }

            at += count;
        }
    }

    /// <summary>Ascending. The current element may be removed meanwhile.</summary>
    [MethodImpl(AggressiveInlining)]
    public Enumerator GetEnumerator() => new(words);

    [MethodImpl(AggressiveInlining)]
    private static long Ones(ulong word) => (long)ulong.PopCount(word);

    [MethodImpl(AggressiveInlining)]
    private static uint WordOf(int v)
    {
        Debug.Assert((uint)v < 64 * TWidth.Words);
        return TWidth.Words == 1 ? 0 : (uint)v >> 6;
    }

    internal struct Enumerator(ulong* words)
    {
        private ulong rest = words[0];
        private int offset;

        public int Current { get; private set; }

        [MethodImpl(AggressiveInlining)]
        public bool MoveNext()
        {
            while (rest == 0)
            {
                if (TWidth.Words == 1 || (offset += 64) == TWidth.Words * 64)
                {
                    return false;
                }

                rest = words[(uint)offset >> 6];
            }

            Current = offset + (int)ulong.TrailingZeroCount(rest);
            rest &= rest - 1;
            return true;
        }
    }
}
