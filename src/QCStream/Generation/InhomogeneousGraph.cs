using System.Numerics;
using QCStream.Runtime;

namespace QCStream.Generation;

/// <summary>
/// A geometric inhomogeneous random graph (Bringmann, Keusch and Lengler) in one dimension. Vertices have weights from
/// a power law and random places on a circle. Two at distance d are joined with the chance min(1, (r / d)^(1 / T)),
/// where their reach r follows the product of their weights, and at temperature T = 0 exactly if d ≤ r.
/// </summary>
/// <remarks>
/// Vertices are numbered by falling weight, and cut into layers of similar weight. A layer divides the circle into
/// several slots for each vertex, and a permutation says which vertex a slot holds, if any. So nothing is stored. An
/// edge is drawn from its lighter end, which walks outwards over the slots of each layer in geometric jumps.
/// </remarks>
internal sealed class InhomogeneousGraph : GeneratedGraph
{
    /// <summary>Each layer has about so many times the vertices of the heavier one before it.</summary>
    private const int LayerGrowth = 4;

    /// <summary>With so many slots for each vertex, the places are close to independent.</summary>
    private const int SlotsPerVertex = 4, MostSlots = 1 << 30;

    private const int BlockSlots = 1 << 13;

    /// <summary>So many of the largest weights are summed one by one, and the others as an integral.</summary>
    private const int SummedWeights = 1000;

    private readonly List<Layer> layers = [];
    private readonly Permutation ids;
    private readonly int vertices;
    private readonly double decay, temperature, reachPerWeight;
    private readonly ulong seed;

    /// <param name="degree">The mean, were it not that the reach of two hubs may exceed the circle.</param>
    /// <param name="exponent">Of the power law; above 2.</param>
    /// <param name="temperature">From 0 to below 1.</param>
    public InhomogeneousGraph(int vertices, double degree, double exponent, double temperature, ulong seed)
    {
        (this.vertices, this.temperature, this.seed) = (vertices, temperature, seed);
        (ids, decay) = (new Permutation(vertices, seed), 1 / (exponent - 1));
        for (int end = vertices; end > 0; end /= LayerGrowth)
        {
            int first = end / LayerGrowth, count = end - first;
            int slots = (int)Math.Min(MostSlots, BitOperations.RoundUpToPowerOf2(SlotsPerVertex * (ulong)count));
            layers.Insert(0, new(first, count, slots, new(slots, Rng.Derive(seed, -end)), WeightOf(first)));
        }

        // A pair is joined with the chance 2r / (1 − T).
        int summed = Math.Min(vertices, SummedWeights);
        double mean = (Enumerable.Range(0, summed).Sum(WeightOf) / vertices)
            + ((1 - Math.Pow((double)summed / vertices, 1 - decay)) / (1 - decay));
        reachPerWeight = degree * (1 - temperature) / (2 * mean * mean * vertices);
    }

    public override int Blocks => (layers[^1].Slots + BlockSlots - 1) / BlockSlots;

    public override IEnumerable<IEnumerable<int>>? Truth => null;

    /// <summary>All vertices, with their places on the circle of length 1.</summary>
    public IEnumerable<(int Id, double Weight, double Place)> Points =>
        from layer in layers
        from slot in Enumerable.Range(0, layer.Slots)
        let v = layer.VertexAt(slot)
        where v >= 0
        select (ids[v], WeightOf(v), PlaceOf(v, layer, slot));

    /// <summary>Draws the edges whose lighter end lies on one arc of the circle.</summary>
    public override void Emit(int block, EdgeText edges)
    {
        var rng = new Rng(Rng.Derive(~seed, block));
        for (int index = 0, blocks = Blocks; index < layers.Count; index++)
        {
            Layer own = layers[index];
            int end = (int)(own.Slots * (block + 1L) / blocks);
            for (int slot = (int)((long)own.Slots * block / blocks); slot < end; slot++)
            {
                if (own.VertexAt(slot) is >= 0 and var v)
                {
                    var from = new End(ids[v], PlaceOf(v, own, slot), reachPerWeight * WeightOf(v));

                    // Within a layer each looks one way only, and of two opposite slots only one looks at the other.
                    Walk(from, own, slot + 1, 1, (own.Slots / 2) - (2L * slot < own.Slots ? 0 : 1), ref rng, edges);
                    for (int heavier = 0; heavier < index; heavier++)
                    {
                        Layer other = layers[heavier];
                        int nearest = (int)(from.Place * other.Slots);
                        Walk(from, other, nearest, 1, other.Slots / 2, ref rng, edges);
                        Walk(from, other, nearest - 1, -1, other.Slots / 2, ref rng, edges);
                    }
                }
            }
        }
    }

    private double WeightOf(int v) => Math.Pow(vertices / (v + 0.5), decay);

    private double PlaceOf(int v, Layer layer, int slot) =>
        (slot + new Rng(Rng.Derive(seed, v)).NextDouble()) / layer.Slots;

    private double Chance(double reach, double distance) =>
        distance <= reach ? 1 : temperature == 0 ? 0 : Math.Pow(reach / distance, 1 / temperature);

    /// <summary>
    /// Visits each of so many slots with a chance that bounds its edge's, and then corrects for that. The bound is
    /// renewed at each visit (Miller and Hagberg, 2011).
    /// </summary>
    private void Walk(in End from, Layer layer, int start, int direction, int count, ref Rng rng, EdgeText edges)
    {
        double slotsInReach = from.Reach * layer.Heaviest * layer.Slots, bound = 1;
        for (int step = 0; step < count && bound > 0; step++)
        {
            double jump = bound == 1 ? 0 : Math.Log(1 - rng.NextDouble()) / Math.Log(1 - bound);
            if (!(jump >= 0 && jump < count - step))
            {
                return;
            }

            step += (int)jump;
            int slot = (start + (direction * step)) & (layer.Slots - 1);
            if (layer.VertexAt(slot) is >= 0 and var v)
            {
                double apart = Math.Abs(from.Place - PlaceOf(v, layer, slot));
                if (rng.NextDouble() * bound < Chance(from.Reach * WeightOf(v), Math.Min(apart, 1 - apart)))
                {
                    edges.Add(from.Id, ids[v]);
                }
            }

            // The next slot has at least so many whole slots between it and the vertex.
            bound = Chance(slotsInReach, step);
        }
    }

    /// <param name="Reach">For each unit of the other end's weight.</param>
    private readonly record struct End(int Id, double Place, double Reach);

    private sealed record Layer(int First, int Count, int Slots, Permutation Holders, double Heaviest)
    {
        /// <summary>−1 for an empty slot.</summary>
        public int VertexAt(int slot) => Holders[slot] is var index && index < Count ? First + index : -1;
    }
}
