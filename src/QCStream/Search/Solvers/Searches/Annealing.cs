using QCStream.Search.Solvers.State;

namespace QCStream.Search.Solvers.Searches;

/// <summary>
/// Heat-bath annealing of the inner edges at a fixed size, above the best so far. A tabu search always takes the best
/// swap, and where thousands tie, as in the graphs of codes, it wanders among sets that are all equally disordered.
/// Here a vertex that is worse by an edge is merely less likely, and slow cooling lets the set settle into order.
/// </summary>
internal sealed class Annealing(SearchRun run)
{
    public const string Name = "annealing";

    /// <summary>
    /// The odds of a vertex that is one edge worse, at the start and at the end. Hotter sets stay disordered, and
    /// colder ones hardly move.
    /// </summary>
    private const double HotOdds = 0.06, ColdOdds = 0.02;

    private readonly SearchState state = run.State;
    private readonly VertexSet allowed = new();
    private readonly VertexSet best = new();
    private readonly VertexSet second = new();
    private readonly VertexSet third = new();

    /// <summary>Cools once, over so many steps.</summary>
    public void Improve(int steps)
    {
        double odds = HotOdds, cooling = Math.Pow(ColdOdds / HotOdds, 1.0 / steps);
        for (; steps > 0 && !state.Outside.IsEmpty && run.Step(); steps--, odds *= cooling)
        {
            allowed.Assign(state.Outside);
            if (state.Size >= run.NextSize)
            {
                int least = state.Inner.Lowest(state.Inside, best);
                state.Inner.AtMost(least + 2, state.Inside, third);
                state.Inner.AtMost(least + 1, third, second);
                state.Remove(Draw(odds));
            }

            int most = state.Inner.Highest(allowed, best);
            state.Inner.AtLeast(most - 2, allowed, third);
            state.Inner.AtLeast(most - 1, third, second);
            state.Add(Draw(odds));
            run.Offer();
        }
    }

    /// <summary>
    /// A vertex of the three best levels, with odds of 1, q and q². Each set holds the one before it, so it adds only
    /// the difference between two of those. Further levels are too unlikely to be worth a pass.
    /// </summary>
    private int Draw(double q)
    {
        double first = (1 - q) * best.Count, two = first + ((q - (q * q)) * second.Count);
        double ball = run.Rng.NextDouble() * (two + (q * q * third.Count));
        return (ball < first ? best : ball < two ? second : third).Pick(ref run.Rng);
    }
}
