using QCStream.Models;
using QCStream.Search.Proofs;

namespace QCStream.Search.Queries.Every;

/// <summary>The sizes that must be refuted to prove that no community of the least size or more is left.</summary>
internal sealed class OpenSizes
{
    private readonly Shape.Limits[] limits;

    // For each open size, the neighbours that a member needs, and the free ones from this size on.
    private readonly int[] degrees, freeDegrees;

    /// <param name="bound">No community is larger. At least <paramref name="least"/>, at most Shape.MaxSize.</param>
    public OpenSizes(Model model, Fraction overlap, int least, int bound)
    {
        (Model, Least) = (model, least);
        int most = overlap.Numerator == 0 && IsHereditary(model, least) ? least : bound;
        degrees = [.. Enumerable.Range(least, most - least + 1).Select(model.MinDegree)];
        freeDegrees = [.. degrees.Select((degree, index) => degree - (int)overlap.Floor(least + index))];
        for (int index = freeDegrees.Length - 2; index >= 0; index--)
        {
            freeDegrees[index] = Math.Min(freeDegrees[index], freeDegrees[index + 1]);
        }

        List<Shape.Limits> compact = [];
        for (int size = least; size <= most && Shape.Of(model, size, size)[size] is { Apart: > 0 } own; size++)
        {
            compact.Add(compact is [.., var below]
                ? own with
                {
                    Degree = Math.Min(own.Degree, below.Degree),
                    Adjacent = Math.Min(own.Adjacent, below.Adjacent),
                    Apart = Math.Min(own.Apart, below.Apart),
                }
                : own);
        }

        limits = [.. compact];
    }

    public Model Model { get; }

    public int Least { get; }

    /// <summary>All sizes up to this one lie within two hops of any member.</summary>
    public int LargestCompact => Least + limits.Length - 1;

    /// <summary>
    /// The largest open size at which a member can do with these neighbours; below the least if none.
    /// </summary>
    public int LargestWith(int neighbours, int free) =>
        Least - 1 + Math.Min(CountUpTo(degrees, neighbours), CountUpTo(freeDegrees, free));

    /// <summary>What holds for every size from the least to this compact one.</summary>
    public Shape.Limits LimitsUpTo(int size) => limits[size - Least];

    private static int CountUpTo(ReadOnlySpan<int> ascending, int most) =>
        ascending.IndexOfAnyInRange(most + 1, int.MaxValue) is >= 0 and var at ? at : ascending.Length;

    /// <summary>
    /// Whether every larger community holds one of this size. A k-plex can always lose a member that connects no
    /// others. A set with the edge model's density keeps it when it loses a weakest member, and is a community if so
    /// few missing edges force its degrees and its connection.
    /// </summary>
    private static bool IsHereditary(Model model, int size)
    {
        long defect = Shape.DefectOf(model, size);
        return model.Kind == CommunityModel.Plex || (model.Kind == CommunityModel.Edge
            && Math.Max(0, size - 1 - defect) >= Math.Max(model.MinDegree(size), model.Connected ? 1 : 0));
    }
}
