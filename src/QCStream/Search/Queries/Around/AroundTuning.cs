namespace QCStream.Search.Queries.Around;

/// <summary>
/// What a local question may spend. Budgets are counts, so an answer is repeatable. Those "for each effort" are
/// multiplied by the effort of the round, which starts at 1.
/// </summary>
internal static class AroundTuning
{
    /// <summary>An exact search starts over in each round, which at this rate repeats a third of its work.</summary>
    public const int EffortGrowth = 4;

    /// <summary>The last round without a time limit. The few questions that get there set the mean time.</summary>
    public const int LastEffort = 64;

    /// <summary>
    /// Under a time limit, rounds past this effort differ only in their ticks and their random seeds.
    /// </summary>
    public const int WidestEffort = 1024;

    /// <summary>For each effort. Most proofs need far less.</summary>
    public const long Ticks = 300_000;

    /// <summary>The local search's steps without a gain, for each effort.</summary>
    public const int Patience = 40;

    /// <summary>Keeps a matrix and the branch-and-bound's copies within a thread's share of memory.</summary>
    public const int LargestMatrix = 4096;

    /// <summary>
    /// Gathering a matrix of more vertices reads millions of entries in a heavy core. It then serves larger sizes too,
    /// while they leave this share of the centre's neighbours.
    /// </summary>
    public const int CostlyMatrix = 512;

    /// <inheritdoc cref="CostlyMatrix"/>
    public const double KeptCore = 0.75;

    /// <summary>Peeling seldom brings a wider region down to a matrix.</summary>
    public const int WidestRegion = 8 * LargestMatrix;

    /// <summary>
    /// The vertices that the local search sees beside the members, at least. Its steps are then cheap.
    /// </summary>
    public const int View = 192;

    /// <summary>A view also grows with the community, by so many outsiders for each member.</summary>
    public const int ViewPerMember = 2;

    /// <summary>The candidates counted for a halo, as a multiple of the room in the view.</summary>
    public const int HaloChoice = 32;

    /// <summary>The vertices of a ball, for each effort.</summary>
    public const int BallRoom = 256;

    /// <summary>The candidates counted for a ball's last layer, as a multiple of the ball's room.</summary>
    public const int BallChoice = 4;

    /// <summary>These two bound the tables that live on the managed heap, to about 8 MiB together.</summary>
    public const int LargestBall = 1 << 16, MostCounted = 1 << 17;

    /// <summary>How many distinct seeds of a subgraph are searched from.</summary>
    public const int Seeds = 6;

    /// <summary>Seeding may read each edge of a subgraph this often, which keeps it near the cost of loading.</summary>
    public const int SeedingPasses = 16;
}
