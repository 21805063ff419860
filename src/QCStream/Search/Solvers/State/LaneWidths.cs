using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace QCStream.Search.Solvers.State;

/// <summary>The few operations on 16-bit lanes from which <see cref="LaneLoops"/> are written.</summary>
internal interface ILaneWidth<T>
    where T : unmanaged
{
    static abstract T All(short value);

    static abstract T Add(T left, T right);

    static abstract T Xor(T left, T right);

    static abstract T Max(T left, T right);

    static abstract T Min(T left, T right);

    static abstract short Highest(T lanes);

    /// <summary>One bit a lane: whether the left is greater.</summary>
    static abstract ulong Greater(T left, T right);

    /// <summary>Chooses lane by lane, by a mask of one bit a lane that is repeated across the vector.</summary>
    static abstract T Select(T mask, T ifSet, T ifClear);
}

internal readonly struct OneLane : ILaneWidth<short>
{
    public static short All(short value) => value;

    public static short Add(short left, short right) => (short)(left + right);

    public static short Xor(short left, short right) => (short)(left ^ right);

    public static short Max(short left, short right) => Math.Max(left, right);

    public static short Min(short left, short right) => Math.Min(left, right);

    public static short Highest(short lanes) => lanes;

    public static ulong Greater(short left, short right) => left > right ? 1UL : 0;

    public static short Select(short mask, short ifSet, short ifClear) => (mask & 1) != 0 ? ifSet : ifClear;
}

internal readonly struct Lanes128 : ILaneWidth<Vector128<short>>
{
    public static Vector128<short> All(short value) => Vector128.Create(value);

    public static Vector128<short> Add(Vector128<short> left, Vector128<short> right) => left + right;

    public static Vector128<short> Xor(Vector128<short> left, Vector128<short> right) => left ^ right;

    public static Vector128<short> Max(Vector128<short> left, Vector128<short> right) => Vector128.Max(left, right);

    public static Vector128<short> Min(Vector128<short> left, Vector128<short> right) => Vector128.Min(left, right);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static short Highest(Vector128<short> lanes)
    {
        lanes = Max(lanes, Vector128.Shuffle(lanes.AsInt32(), Vector128.Create(2, 3, 0, 1)).AsInt16());
        lanes = Max(lanes, Vector128.Shuffle(lanes.AsInt32(), Vector128.Create(1, 0, 3, 2)).AsInt16());
        return Max(lanes, (lanes.AsInt32() >>> 16).AsInt16()).ToScalar();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Greater(Vector128<short> left, Vector128<short> right) =>
        Vector128.GreaterThan(left, right).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<short> Select(Vector128<short> mask, Vector128<short> ifSet, Vector128<short> ifClear)
    {
        var bits = mask & Vector128.Create(1, 2, 4, 8, 16, 32, 64, 128);
        return Vector128.ConditionalSelect(Vector128.Equals(bits, Vector128<short>.Zero), ifClear, ifSet);
    }
}

internal readonly struct Lanes256 : ILaneWidth<Vector256<short>>
{
    public static Vector256<short> All(short value) => Vector256.Create(value);

    public static Vector256<short> Add(Vector256<short> left, Vector256<short> right) => left + right;

    public static Vector256<short> Xor(Vector256<short> left, Vector256<short> right) => left ^ right;

    public static Vector256<short> Max(Vector256<short> left, Vector256<short> right) => Vector256.Max(left, right);

    public static Vector256<short> Min(Vector256<short> left, Vector256<short> right) => Vector256.Min(left, right);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static short Highest(Vector256<short> lanes) =>
        Lanes128.Highest(Vector128.Max(lanes.GetLower(), lanes.GetUpper()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Greater(Vector256<short> left, Vector256<short> right) =>
        Vector256.GreaterThan(left, right).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<short> Select(Vector256<short> mask, Vector256<short> ifSet, Vector256<short> ifClear)
    {
        var bits = mask
            & Vector256.Create(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, short.MinValue);
        return Vector256.ConditionalSelect(Vector256.Equals(bits, Vector256<short>.Zero), ifClear, ifSet);
    }
}

internal readonly struct Lanes512 : ILaneWidth<Vector512<short>>
{
    public static Vector512<short> All(short value) => Vector512.Create(value);

    public static Vector512<short> Add(Vector512<short> left, Vector512<short> right) => left + right;

    public static Vector512<short> Xor(Vector512<short> left, Vector512<short> right) => left ^ right;

    public static Vector512<short> Max(Vector512<short> left, Vector512<short> right) => Vector512.Max(left, right);

    public static Vector512<short> Min(Vector512<short> left, Vector512<short> right) => Vector512.Min(left, right);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static short Highest(Vector512<short> lanes) =>
        Lanes256.Highest(Vector256.Max(lanes.GetLower(), lanes.GetUpper()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Greater(Vector512<short> left, Vector512<short> right) =>
        Vector512.GreaterThan(left, right).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<short> Select(Vector512<short> mask, Vector512<short> ifSet, Vector512<short> ifClear)
    {
        // .NET cannot load a mask register from an integer: each quarter takes its byte and tests one bit a lane.
        const ulong Byte = 0x0101010101010101, Low = 0x0008000400020001, High = Low << 4;
        var bytes = Avx512BW.Shuffle(
            mask.AsByte(), Vector512.Create(0, 0, Byte, Byte, 2 * Byte, 2 * Byte, 3 * Byte, 3 * Byte).AsByte());
        var bits = Vector512.Create(Low, High, Low, High, Low, High, Low, High).AsInt16();
        return Vector512.ConditionalSelect(
            ~Vector512.Equals(bytes.AsInt16() & bits, Vector512<short>.Zero), ifSet, ifClear);
    }
}
