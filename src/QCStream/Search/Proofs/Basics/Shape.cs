using QCStream.Models;

namespace QCStream.Search.Proofs.Basics;

/// <summary>
/// The sets that an exact search looks for: for each size in a range, how many members each member may miss (itself
/// included, as in a k-plex) and how many edges the set may lack. Neither limit falls as the size grows.
/// </summary>
internal sealed class Shape
{
    /// <summary>Larger sets are beyond exact search.</summary>
    public const int MaxSize = 1 << 15;

    private const int Unlimited = int.MaxValue / 4;

    private readonly Limits[] limits;

    // For each size, the first from there on whose sets may have a diameter above two.
    private readonly int[] loose;

    private Shape(int low, int high, bool connected, Func<int, (int Misses, long Defect)> allowed)
    {
        (Low, High) = (low, high);
        limits = new Limits[high - low + 1];
        loose = new int[limits.Length];
        var least = new Limits(0, 0, Unlimited, Unlimited, Unlimited);
        for (int size = high; size >= low; size--)
        {
            (int misses, long lacking) = allowed(size);
            int defect = (int)Math.Min(lacking, Unlimited);
            misses = Math.Min(Math.Min(misses, defect + 1), connected ? size - 1 : size);
            int degree = size - misses, apart = Math.Max((2 * degree) - size + 2, size - 1 - defect);
            loose[size - low] = apart <= 0 ? size : size == high ? Unlimited : loose[size - low + 1];

            // Rounding makes these dip, so each is the least over this size and all above it.
            limits[size - low] = least = new Limits(misses, defect,
                Math.Min(least.Degree, degree),
                Math.Min(least.Adjacent, Math.Max((2 * degree) - size, size - 2 - defect)),
                Math.Min(least.Apart, apart));
        }

        LimitsEdges = least.Defect < Unlimited;
        Connected = connected;
    }

    public int Low { get; }

    public int High { get; }

    public bool LimitsEdges { get; }

    /// <summary>Whether all these sets have diameter two at most, and so lie within two hops of any member.</summary>
    public bool HasDiameterTwo => limits[0].Apart > 0;

    public bool Connected { get; }

    /// <summary>Whether sets must be connected although their density does not ensure it.</summary>
    public bool ChecksConnection => Connected && !HasDiameterTwo;

    public ref readonly Limits this[int size] => ref limits[size - Low];

    /// <summary>The communities of a model. Requires 2 ≤ low ≤ high ≤ <see cref="MaxSize"/>.</summary>
    public static Shape Of(Model model, int low, int high) => new(low, high, model.Connected, size =>
        (size - model.MinDegree(size), model.Kind == CommunityModel.Edge ? DefectOf(model, size) : Unlimited));

    /// <summary>The k-plexes of one size that lack at most <paramref name="defect"/> edges.</summary>
    public static Shape Defective(int size, long defect, int k) => new(size, size, false, _ => (k, defect));

    /// <summary>
    /// The d-cores of the sets of one size that have the model's edges, d being the least degeneracy of such a set. A
    /// member that is peeled while i others remain takes at least i − d + 1 missing edges with it.
    /// </summary>
    public static Shape CoresOf(Model model, int size)
    {
        int d = (model with { Lambda = Fraction.Zero }).MinDegeneracy(size);
        long defect = DefectOf(model, size);
        long Left(int core) => defect - Model.Pairs(size - d + 1) + Model.Pairs(core - d + 1);
        int least = Enumerable.Range(d + 1, size - d).First(core => Left(core) >= 0);
        return new Shape(least, size, false, core => (core - d, Left(core)));
    }

    /// <summary>The edges that a set of this size may lack in the edge model.</summary>
    public static long DefectOf(Model model, int size) => Model.Pairs(size) - model.MinEdges(size);

    /// <summary><see cref="HasDiameterTwo"/> for some of the sizes.</summary>
    public bool HasDiameterTwoFor(int low, int high) => loose[low - Low] > high;

    /// <summary>
    /// Whether one pair of limits holds for all these sizes, so that subsets of solutions are solutions.
    /// </summary>
    public bool IsUniform(int low, int high) =>
        this[low].Misses == this[high].Misses && this[low].Defect == this[high].Defect;

    /// <param name="Misses">The k of the k-plex at this size.</param>
    /// <param name="Defect">The edges that a set of this size may lack.</param>
    /// <param name="Degree">The inner neighbours that each member has, from this size on.</param>
    /// <param name="Adjacent">The inner neighbours that two adjacent members share, from this size on.</param>
    /// <param name="Apart">The same for two members that are not adjacent.</param>
    internal readonly record struct Limits(int Misses, int Defect, int Degree, int Adjacent, int Apart);
}
