namespace QCStream.Search.Proofs.Basics;

/// <summary>
/// The price of each kind of work in ticks, a tick being about a nanosecond of one core. Budgets are counted in ticks
/// instead of being timed, so that a proof takes the same course on any machine. Only the ratios matter.
/// </summary>
internal static class Cost
{
    /// <summary>The unit that a run reports, and that <c>--max-steps</c> limits.</summary>
    public const long Step = 1000;

    /// <summary>Handing a piece to a worker and merging its result.</summary>
    public const int Piece = 100;

    /// <summary>Looking at an anchor's number of later neighbours.</summary>
    public const int Anchor = 5;

    /// <summary>Looking a vertex up in a worker's index.</summary>
    public const int Lookup = 4;

    /// <summary>A binary search in a neighbour list.</summary>
    public const int EdgeTest = 10;

    /// <summary>Reaching a neighbour list, which misses the cache once all lists have this many entries.</summary>
    public static int List(long entries) => entries > 1 << 21 ? 50 : 12;

    /// <summary>Entering vertices in the index, and clearing a count for each.</summary>
    public static int Indexing(int vertices) => 3 * vertices;

    /// <summary>A branch-free pass over a list takes two entries a tick.</summary>
    public static int Scan(int entries) => entries / 2;

    /// <summary>Counting the second hop reaches three lists of each neighbour, and looks up what it admits.</summary>
    public static long SecondHop(int neighbours, long entries, int list, int admitted) =>
        entries + (3L * neighbours * list) + (EdgeTest * admitted);

    /// <summary>A node of the list search looks at each member's cursor.</summary>
    public static int ListNode(int members) => 10 + (4 * members);

    /// <summary>Testing all pairs of a set on the neighbour lists.</summary>
    public static long AllPairs(int size) => (long)EdgeTest * size * size;

    /// <summary>One pass over a row of a bit matrix.</summary>
    public static int Row(int words) => 2 + (words / 3);

    /// <summary>Reaching a vertex's list, and scanning it for its row of a matrix.</summary>
    public static int ReadRow(int entries) => 18 + Scan(entries);

    /// <summary>Extracting the live columns of the rows, and of the conflicts if there are any.</summary>
    public static int Compress(int vertices, int words, bool conflicts) => vertices * (4 + words) * (conflicts ? 3 : 2);

    /// <summary>Writing a set out as an array.</summary>
    public static int Export(int vertices) => 50 + (2 * vertices);

    /// <summary>Reading the degree of each vertex of a node.</summary>
    public static int DegreePass(int vertices) => vertices;

    /// <summary>A peel, with the fixed cost of its node.</summary>
    public static int Peel(int rows, int words) => 30 + (rows * Row(words));

    /// <summary>A breadth-first search does three set operations for each vertex.</summary>
    public static int Connection(int vertices, int words) => 3 * vertices * Row(words);

    /// <summary>Counting the common neighbours of every pair.</summary>
    public static long Triangles(int vertices, int words) => (long)vertices * vertices * Row(words) / 2;

    /// <summary>Choosing one member of the partition bound.</summary>
    public static int PartitionChoice(int members, int words) => 10 + (members * (Row(words) + 1));

    /// <summary>Testing the candidates against a partition takes two counts each.</summary>
    public static int PartitionTest(int candidates, int words) => 2 * candidates * Row(words);

    /// <summary>One subgradient step: pricing, selecting and counting.</summary>
    public static int Subgradient(int members, int words) => 50 + (members * (Row(words) + 3));

    /// <summary>Greedy colouring waits for each set operation before the next.</summary>
    public static int Colouring(int candidates, int words) => 4 * candidates * Row(words);

    /// <summary>A counting sort of the candidates' costs.</summary>
    public static int CountingSort(int candidates, int dearest) => (3 * candidates) + dearest;

    /// <summary>Counting the compatible pairs among a vertex's non-neighbours.</summary>
    public static int CompatiblePairs(int missed, int words) => 10 + (2 * missed * Row(words));

    /// <summary>Making a merged vertex's row, and changing its bit in others.</summary>
    public static int Column(int changed, int words) => (8 * Row(words)) + (2 * changed);

    /// <summary>Taking one vertex in unit propagation, which strikes out so many.</summary>
    public static int Propagation(int struck, int words) => (5 * Row(words)) + (3 * struck);

    /// <summary>Turning the rows of a node into lists.</summary>
    public static int Listing(int vertices, int entries) => (20 * vertices) + (2 * entries);

    /// <summary>Sweeps of the mixing method and their estimate: a root for each vertex, two vectors an entry.</summary>
    public static long Sweeps(int sweeps, int vertices, int entries) =>
        ((2 * sweeps) + 1) * ((20L * vertices) + (entries / 3));

    /// <summary>A typical relaxation: ten sweeps over lists of a third of the vertices, and one factoring.</summary>
    public static long Relaxation(int vertices) => Sweeps(10, vertices, vertices * vertices / 3) + Cholesky(vertices);

    /// <summary>Factoring a matrix, or inverting the factor.</summary>
    public static long Cholesky(int rows) => (long)rows * rows * (rows + 100) / 100;

    /// <summary>Visiting a vertex of a component, and so many of its neighbours.</summary>
    public static int Visit(int neighbours) => 20 + neighbours;

    /// <summary>A vertex's row of an induced matrix: a scan of its list, or a search for each other vertex.</summary>
    public static long InducedRow(int degree, int vertices) => 4 * Math.Min(degree, 16L * vertices);

    /// <summary>An entry of the depth graph, whose position misses the cache in a large graph.</summary>
    public static int DepthEntry(int vertices) => vertices > 1 << 20 ? 5 : 2;

    /// <summary>A row of the depth graph, reached through several arrays that miss it too.</summary>
    public static int DepthRow(int vertices) => 8 * DepthEntry(vertices) * DepthEntry(vertices);

    /// <summary>One of the two passes of a transposition: sorting entries by stripe, and writing them.</summary>
    public static long Transposing(long entries) => 7 * entries;

    /// <summary>A region's depth graph also pays for its peel and its lists.</summary>
    public static long OrientedGraph(long depthGraph) => 4 * depthGraph;

    /// <summary>Adding vertices to the hash sets of the regions.</summary>
    public static long JoinRegions(long vertices) => 20 * vertices;

    /// <summary>The table of a region's densest subsets.</summary>
    public static long RegionTable(int vertices) => 3000 + (3L * vertices * vertices);

    /// <summary>Counting list entries in a hash table, and sorting the outsiders.</summary>
    public static long Boundary(long entries, int outsiders) => (8 * entries) + (60L * outsiders);

    /// <summary>A greedy swap scans its pool twice and updates it twice.</summary>
    public static int Swap(int pool) => 4 * pool;
}
