using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using QCStream.Runtime;
using QCStream.Search.Proofs.Basics;
using static QCStream.Search.Proofs.Basics.Tuning.Semidefinite;

namespace QCStream.Search.Proofs.Relaxing;

/// <summary>
/// The semidefinite relaxation of a node. With z = 1 for the vertices taken, each limit is a quadratic that must not
/// be positive: the missing edges less those allowed, and for each vertex z × (its non-neighbours less those allowed).
/// So no weighted sum of them may be positive either, nor that sum plus Σ d (z² − z) / 2, which is 0 at any integer
/// choice. This part only guesses good weights and d; the bound that they give is valid whatever they are.
/// </summary>
/// <remarks>
/// Each z becomes a vector y on the sphere whose poles are 0 and the first unit vector. The vectors are improved one
/// at a time, as in the mixing method of Wang, Chang and Kolter, while the weights and the multiplier of their sum
/// follow the gradient. The pull that is left on a vector is its d.
/// </remarks>
internal sealed partial class Relaxation(Workspace workspace) : IDisposable
{
    private const int Unrolled = 4, Slots = 2 * MaxRelaxed;

    /// <summary>Keeps divisions finite.</summary>
    private const float Tiny = 1e-6f;

    // Each has a last vector that stays 0, with which the lists are padded.
    private readonly NativeArray<Vector512<float>> vectors = workspace.Allocate<Vector512<float>>(MaxRelaxed + 1);
    private readonly NativeArray<Vector512<float>> weighted = workspace.Allocate<Vector512<float>>(MaxRelaxed + 1);

    // Neighbouring nodes need much the same, so vectors and weights are kept by label.
    private readonly NativeArray<Vector512<float>> keptVectors = workspace.Allocate<Vector512<float>>(Slots);
    private readonly (int Tag, float Weight)[] kept = new (int, float)[Slots];

    private readonly NativeArray<ushort> lists = workspace.Allocate<ushort>(MaxRelaxed * ((MaxRelaxed / 2) + Unrolled));
    private readonly Vertex[] vertices = new Vertex[MaxRelaxed];
    private Vector512<float> multiplier;
    private int count, free, size, misses, defect, edgeWeight, sweeps;

    /// <summary>The length of all lists, which sets the cost of a sweep.</summary>
    public int Listed { get; private set; }

    /// <summary>Whether it starts from an earlier node.</summary>
    public bool IsWarm { get; private set; }

    /// <summary>About the bound that the present weights can give. Above 0, that refutes the node.</summary>
    public float Estimate { get; private set; }

    /// <summary>About what the bound loses for each unit added to every d.</summary>
    public float Variance { get; private set; }

    private static Vector512<float> Pole => Vector512.CreateScalar(1f);

    /// <summary>Drops what was kept of earlier nodes.</summary>
    public void Forget()
    {
        if (IsWarm)
        {
            Array.Clear(kept);
            (IsWarm, multiplier) = (false, default);
        }
    }

    /// <summary>
    /// Starts a node that asks for a k-plex of this size, which may lack so many edges if that is given.
    /// </summary>
    public void Reset(int candidates, int wanted, int k, int? lacking)
    {
        (free, size, misses, defect, edgeWeight) = (candidates, wanted, k - 1, lacking ?? 0, lacking is null ? 0 : 1);
        (count, Listed, sweeps) = (0, 0, 0);
    }

    /// <summary>
    /// Adds a vertex with its neighbours or its non-neighbours, whichever are fewer. Members come last.
    /// </summary>
    public void Add(int label, ReadOnlySpan<int> others, bool areNeighbours)
    {
        Span<ushort> list = lists.Slice(Listed, (others.Length + Unrolled - 1) & -Unrolled);
        for (int i = 0; i < list.Length; i++)
        {
            list[i] = (ushort)(i < others.Length ? others[i] : MaxRelaxed);
        }

        bool known = kept[label % Slots].Tag == label + 1;
        vertices[count] = new Vertex(label, Listed, Listed += list.Length, areNeighbours)
        {
            Weight = known ? kept[label % Slots].Weight : (1 - edgeWeight) / 2f,
        };
        vectors[count] = count >= free ? Pole : known ? keptVectors[label % Slots] : Scattered(label);
        count++;
    }

    /// <summary>
    /// How much a branch on this candidate would tell. A large d marks one that the relaxation takes a little of only
    /// because it can choose among its neighbours; taking it wholly soon fails.
    /// </summary>
    public float DoubtOf(int candidate)
    {
        float share = vectors[candidate].ToScalar(), resistance = (1 - share) * vertices[candidate].Diagonal;
        return share * resistance * resistance * resistance;
    }

    /// <summary>Does some sweeps. The weights rest in the last, so that the vectors catch up with them.</summary>
    public void Improve(int more)
    {
        for (; more > 0; more--)
        {
            Sweep(more > 1 ? WeightStep * StepHalfLife / (StepHalfLife + sweeps++) : 0);
        }

        Measure();
        IsWarm = true;
    }

    public void Dispose()
    {
        vectors.Dispose();
        weighted.Dispose();
        keptVectors.Dispose();
        lists.Dispose();
        certificate.Dispose();
    }

    /// <summary>A point of the sphere, by a hash of the label in each lane.</summary>
    private static Vector512<float> Scattered(int label)
    {
        Vector512<uint> bits = (Vector512<uint>.Indices + Vector512.Create((uint)label << 4)) * 0x9E3779B1;
        bits = (bits ^ (bits >> 15)) * 0x85EBCA6B;
        Vector512<float> direction = Vector512.ConvertToSingle((bits ^ (bits << 13)).AsInt32() >> 16);
        return (Pole + (direction / Length(direction))) / 2;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Length(Vector512<float> vector) => MathF.Sqrt(Vector512.Sum(vector * vector)) + Tiny;

    private (Vector512<float> Plain, Vector512<float> Weighted) Totals()
    {
        Vector512<float> plain = default, heavy = default;
        for (int u = 0; u < count; u++)
        {
            plain += vectors[u];
            heavy += weighted[u] = vectors[u] * vertices[u].Weight;
        }

        return (plain, heavy);
    }

    private void Sweep(float weightStep)
    {
        Span<Vector512<float>> y = vectors.Span, wy = weighted.Span;
        Span<ushort> lists = this.lists.Span;
        var (total, heavy) = Totals();
        Vector512<float> centre = Pole / 2, goal = Pole * size, multiplier = this.multiplier;
        float multiplierStep = Penalty / free;
        for (int u = 0; u < count; u++)
        {
            ref Vertex vertex = ref vertices[u];
            Vector512<float> others = total - y[u], heavyOthers = heavy - wy[u];
            Vector512<float> missed = default, heavyMissed = default, odd = default, heavyOdd = default;
            for (nint at = vertex.Start, end = vertex.End; at < end; at += Unrolled)
            {
                nint a = Unchecked.At(lists, at), b = Unchecked.At(lists, at + 1);
                nint c = Unchecked.At(lists, at + 2), d = Unchecked.At(lists, at + 3);
                missed += Unchecked.At(y, a) + Unchecked.At(y, b);
                odd += Unchecked.At(y, c) + Unchecked.At(y, d);
                heavyMissed += Unchecked.At(wy, a) + Unchecked.At(wy, b);
                heavyOdd += Unchecked.At(wy, c) + Unchecked.At(wy, d);
            }

            missed = vertex.ListsNeighbours ? others - (missed + odd) : missed + odd;
            heavyMissed = vertex.ListsNeighbours ? heavyOthers - (heavyMissed + heavyOdd) : heavyMissed + heavyOdd;

            // The non-neighbours that the vertex has too many, were it taken wholly.
            float share = y[u].ToScalar();
            float excess = (Vector512.Sum(y[u] * missed) - (misses * share)) / (share + LeastShare);
            float weight = vertex.Weight, slope = float.ClampNative(excess, -MostExcess, MostExcess);
            vertex.Weight = weight =
                float.ClampNative(weight + (weightStep * (1 + (WeightGrowth * weight)) * slope), 0, MostWeight);
            if (u < free)
            {
                Vector512<float> pull = (missed * (edgeWeight + weight)) + heavyMissed - (Pole * (weight * misses))
                    + multiplier + ((others + centre - goal) * Penalty);
                float strength = Length(pull);
                vertex.Diagonal = (2 * strength) - Penalty;
                total = others + (y[u] = centre - (pull * (0.5f / strength)));
                multiplier += (total - goal) * multiplierStep;
            }

            heavy = heavyOthers + (wy[u] = y[u] * weight);
        }

        // Without the edges' limit only the ratios of the weights matter, so a pair's stays about 1.
        float scale = size / 2f / (heavy.ToScalar() + Tiny);
        for (int u = 0; edgeWeight == 0 && weightStep > 0 && u < count; u++)
        {
            vertices[u].Weight = Math.Min(vertices[u].Weight * scale, MostWeight);
        }

        this.multiplier = multiplier;
    }

    private void Measure()
    {
        Span<Vector512<float>> y = vectors.Span;
        Span<ushort> lists = this.lists.Span;
        var (total, heavy) = Totals();
        Vector512<float> sum = multiplier * (total - (Pole * size));
        float variance = 0;
        for (int u = 0; u < count; u++)
        {
            Vertex vertex = vertices[u];
            Vector512<float> listed = default;
            for (nint at = vertex.Start; at < vertex.End; at += 2)
            {
                listed += Unchecked.At(y, Unchecked.At(lists, at)) + Unchecked.At(y, Unchecked.At(lists, at + 1));
            }

            Vector512<float> missed = vertex.ListsNeighbours ? total - y[u] - listed : listed;
            sum += y[u] * missed * (vertex.Weight + (edgeWeight / 2f));
            variance += y[u].ToScalar() * (1 - y[u].ToScalar()) / 2;
            (kept[vertex.Label % Slots], keptVectors[vertex.Label % Slots]) = ((vertex.Label + 1, vertex.Weight), y[u]);
        }

        Estimate = Vector512.Sum(sum) - (heavy.ToScalar() * misses) - (edgeWeight * defect);
        Variance = Math.Max(variance, Tiny);
    }

    private record struct Vertex(int Label, int Start, int End, bool ListsNeighbours)
    {
        public float Weight { get; set; }

        public float Diagonal { get; set; }
    }
}
