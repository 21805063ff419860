using QCStream.Search.Queries.Lists;

namespace QCStream.Tests.Queries;

public class ProofBudgetTests
{
    private const long Searched = 80_000;

    private static readonly ProofBudget Plex = new(CommunityModel.Plex, 1_000_000, false, false, false);
    private static readonly ProofBudget Edge = Plex with { Kind = CommunityModel.Edge };

    [Fact]
    public void A_likelier_proof_gets_more_steps()
    {
        long[] rising =
        [
            (Edge with { HasTarget = true }).For(9, Searched, 50, stalled: false),
            Edge.For(1, Searched, 50, stalled: false),
            Plex.For(1, Searched, 50, stalled: false),
            Plex.For(1, Searched, 10, stalled: false),
            Plex.For(1, Searched, 50, stalled: true),
        ];
        Assert.Equal(rising.Distinct().Order(), rising);
    }

    [Fact]
    public void A_target_keeps_the_first_rounds_for_the_search() =>
        Assert.Equal(0, (Plex with { HasTarget = true }).For(0, Searched, 50, stalled: false));

    [Fact]
    public void A_slice_is_longest_once_the_search_has_ended_and_never_longer()
    {
        Assert.Equal(ProofBudget.MaxSlice, Edge.For(1, 0, 50, stalled: true));
        Assert.Equal(ProofBudget.MaxSlice, Plex.For(500, long.MaxValue / 64, 50, stalled: true));
    }

    [Fact]
    public void A_short_list_gets_a_proof_that_grows_with_the_graph_and_the_round()
    {
        ProofBudget brief = Plex with { IsWanted = true }, larger = brief with { Edges = 10 * Plex.Edges };
        Assert.True(brief.For(1, Searched, 50, false) > brief.For(0, Searched, 50, false));
        Assert.True(larger.For(0, Searched, 50, false) > brief.For(0, Searched, 50, false));
    }
}
