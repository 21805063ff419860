using QCStream.Graphs;
using QCStream.Models;
using QCStream.Search.Proofs.Basics;

namespace QCStream.Search.Queries.Lists;

/// <summary>The sizes that must be refuted to prove that no community of the least size or more is left.</summary>
internal sealed class OpenSizes
{
    private readonly Shape.Limits[] limits;

    // For each open size, the neighbours that a member needs, and the free ones from this size on.
    private readonly int[] degrees, freeDegrees;

    // Up to each size that lies within two hops, the free neighbours that two members share if not adjacent.
    private readonly List<int> freeApart = [];

    // Up to each such size, the neighbours that the three members of a triangle share.
    private readonly List<int> triangle = [];

    /// <param name="bound">No community is larger. At least <paramref name="least"/>.</param>
    public OpenSizes(Model model, Fraction overlap, int least, int bound)
    {
        (Model, Least) = (model, least);

        // A larger set fits no matrix, so an anchor that could reach one is never refuted.
        int most = Math.Max(least, Math.Min(bound, Subgraph.MaxVertices));
        while (most > least && HoldsLeast(most, overlap))
        {
            most--;
        }

        AreAll = most == bound;
        degrees = [.. Enumerable.Range(least, most - least + 1).Select(model.MinDegree)];
        freeDegrees = [.. degrees.Select((degree, index) => degree - (int)overlap.Floor(least + index))];
        for (int index = freeDegrees.Length - 2; index >= 0; index--)
        {
            freeDegrees[index] = Math.Min(freeDegrees[index], freeDegrees[index + 1]);
        }

        List<Shape.Limits> near = [];
        for (int size = least; size <= most && Shape.Of(model, size, size)[size] is { Apart: > 0 } own; size++)
        {
            freeApart.Add(Math.Min(own.Apart - (int)overlap.Floor(size), freeApart.LastOrDefault(size)));
            triangle.Add(Math.Min(size - 3 - Math.Min(own.Defect, 3 * (own.Misses - 1)), triangle.LastOrDefault(size)));
            near.Add(near is [.., var below]
                ? own with
                {
                    Degree = Math.Min(own.Degree, below.Degree),
                    Adjacent = Math.Min(own.Adjacent, below.Adjacent),
                    Apart = Math.Min(own.Apart, below.Apart),
                }
                : own);
        }

        limits = [.. near];
    }

    public Model Model { get; }

    public int Least { get; }

    /// <summary>All sizes up to this one lie within two hops of any member.</summary>
    public int LargestWithinTwoHops => Least + limits.Length - 1;

    /// <summary>False if the largest sizes are left out, since each such community holds one of the least.</summary>
    public bool AreAll { get; }

    /// <summary>Whether all open sizes up to this one lie within two hops.</summary>
    public bool LieWithinTwoHops(int size) => Math.Min(size, Least + degrees.Length - 1) <= LargestWithinTwoHops;

    /// <summary>Every edge of a community of an open size lies in so many triangles within it.</summary>
    public int LeastTriangles => limits.Length == degrees.Length ? limits[^1].Adjacent : 0;

    /// <summary>
    /// The largest open size at which a member can do with these neighbours; below the least if none.
    /// </summary>
    public int LargestWith(int neighbours, int free) =>
        Least - 1 + Math.Min(CountUpTo(degrees, neighbours), CountUpTo(freeDegrees, free));

    /// <summary>What holds for every size from the least to this one, which lies within two hops.</summary>
    public Shape.Limits LimitsUpTo(int size) => limits[size - Least];

    /// <summary>The part of <see cref="Shape.Limits.Apart"/> that cannot be shared with other communities.</summary>
    public int FreeApartUpTo(int size) => freeApart[size - Least];

    /// <summary>The inner neighbours that three adjacent members share, at every size up to this one.</summary>
    public int TriangleUpTo(int size) => triangle[size - Least];

    private static int CountUpTo(ReadOnlySpan<int> ascending, int most) =>
        ascending.IndexOfAnyInRange(most + 1, int.MaxValue) is >= 0 and var at ? at : ascending.Length;

    /// <summary>
    /// Whether each community of this size holds one of the least size, within the overlap. A k-plex can lose any
    /// member but for its connection. Otherwise some subset lacks no more edges than subsets do on average, and is a
    /// community if so few force its degrees and its connection.
    /// </summary>
    private bool HoldsLeast(int size, Fraction overlap)
    {
        if (Model.Kind == CommunityModel.Plex)
        {
            return overlap.Numerator == 0 || !Model.Connected || 2 * Model.MinDegree(Least) >= Least - 1;
        }

        long harmless = Math.Min(
            Shape.DefectOf(Model, Least), Least - 1 - Math.Max(Model.MinDegree(Least), Model.Connected ? 1 : 0));
        long defect = Math.Min(Shape.DefectOf(Model, size), (long)size * (size - 1 - Model.MinDegree(size)) / 2);
        int shared = (int)overlap.Floor(size), free = size - shared;

        // All missing edges may be of one kind: among the free members, among the shared ones, or between.
        bool Few(long kept, long pairs) => kept == 0 || defect * kept / pairs <= harmless;
        return Enumerable.Range(0, (int)overlap.Floor(Least) + 1).Any(keptShared =>
            Least - keptShared is var keptFree && keptFree <= free
            && Few(Model.Pairs(keptFree), Model.Pairs(free)) && Few(Model.Pairs(keptShared), Model.Pairs(shared))
            && Few((long)keptFree * keptShared, (long)free * shared));
    }
}
