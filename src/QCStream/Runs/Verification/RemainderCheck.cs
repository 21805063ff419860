using QCStream.Graphs;
using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Search.Peeling;

namespace QCStream.Runs.Verification;

/// <summary>
/// Tries to refute the bound on what a list leaves out, by plain code that never accuses falsely. A clique is a
/// community of every model, so one greedy try from each vertex tests any bound. Where the list is called whole, it
/// also tries all sets of the least size, for as long as that costs about as much as a few passes over the graph.
/// </summary>
internal static class RemainderCheck
{
    private const int Grain = 1 << 12;

    /// <summary>
    /// The edge tests that the search may make for each entry of the graph, and in all however small.
    /// </summary>
    private const int TestsPerEntry = 16, LeastTests = 50_000_000;

    /// <summary>Sets of a larger least size are too many to try.</summary>
    private const int MostSearched = 64;

    /// <summary>
    /// Throws if the remainder contradicts its bound. Otherwise says, in a sentence, what is unchecked.
    /// </summary>
    public static string Run(
        RunRecord record, StoredGraph graph, Cores cores, ListCheck list, WorkerPool pool, CancellationToken cancel)
    {
        var definition = new Definition(record);
        int bound = Math.Min(record.RemainderBound ?? int.MaxValue, record.UpperBound);
        int least = Math.Max(2, definition.MinSize);
        string name = bound == record.RemainderBound ? "remainder_bound" : "upper_bound";
        FalseClaimException Refuted(int vertex, string set) => new(
            $"{ResultFolder.Record}: {name} is {bound}, "
            + $"but vertex {graph.Ids.Text(vertex)} is in a {set} outside the list.");

        int size = Math.Max(Math.Min(bound, cores.Degeneracy + 1) + 1, least);
        if (FindClique(size, graph.Csr, cores, list, pool, cancel) is { } inClique)
        {
            throw Refuted(inClique, $"clique of {size}");
        }

        if (bound >= least || least > MostSearched)
        {
            return "The proofs of the bounds were not repeated; outside the list, only cliques were looked for.";
        }

        var (member, skipped) = FindCommunity(least, definition, graph.Csr, cores, list, pool, cancel);
        return member is { } found ? throw Refuted(found, $"community of {least}")
            : $"No {(definition.Connected ? "" : "connected ")}community of {least} is left outside the list"
            + (skipped > 0 ? $", but for the sets of {skipped:N0} vertices, which were too many to try" : "")
            + "; larger sizes and the proofs of the ranks were not checked.";
    }

    /// <summary>The lowest vertex that leads such a community, if any, and how many searches were cut short.</summary>
    private static (int? Member, int Skipped) FindCommunity(
        int size, Definition definition, Csr graph, Cores cores, ListCheck list, WorkerPool pool,
        CancellationToken cancel)
    {
        var parts = new (int? Member, int Skipped)[(graph.VertexCount / Grain) + 1];
        pool.ForRanges(graph.VertexCount, Grain, (_, from, to) =>
        {
            cancel.ThrowIfCancellationRequested();
            var search = new PlainSearch(graph, cores, list, size, definition.For(size));
            long tests = (LeastTests / parts.Length) + (TestsPerEntry * (graph.Offsets[to] - graph.Offsets[from]));
            ref var part = ref parts[from / Grain];
            for (int vertex = from; vertex < to && part.Member is null; vertex++)
            {
                // One hard vertex leaves the others most of the tests.
                long allowed = search.TestsLeft = tests / 4;
                part.Member = search.Leads(vertex) ? vertex : null;
                part.Skipped += search.TestsLeft < 0 ? 1 : 0;
                tests -= allowed - Math.Max(0, search.TestsLeft);
            }
        });
        return (parts.Select(part => part.Member).FirstOrDefault(member => member is not null),
            parts.Sum(part => part.Skipped));
    }

    /// <summary>The lowest vertex from which a clique of this size grew outside the list, if any.</summary>
    private static int? FindClique(
        int size, Csr graph, Cores cores, ListCheck list, WorkerPool pool, CancellationToken cancel)
    {
        int first = int.MaxValue;
        var gate = new Lock();
        pool.ForRanges(graph.VertexCount, Grain, (_, from, to) =>
        {
            cancel.ThrowIfCancellationRequested();
            int[] open = [];
            for (int vertex = from; vertex < Math.Min(to, Volatile.Read(ref first)); vertex++)
            {
                if (cores.Core[vertex] < size - 1 || list.IsListed(vertex))
                {
                    continue;
                }

                int count = 0, position = cores.Position[vertex];
                open = open.Length > cores.Core[vertex] ? open : new int[2 * cores.Core[vertex] + 1];
                foreach (int neighbour in graph.Neighbours(vertex))
                {
                    if (!list.IsListed(neighbour) && cores.Position[neighbour] > position)
                    {
                        open[count++] = neighbour;
                    }
                }

                if (Grows(graph, open.AsSpan(0, count), size - 1))
                {
                    lock (gate)
                    {
                        first = Math.Min(first, vertex);
                    }
                }
            }
        });
        return first == int.MaxValue ? null : first;
    }

    private static bool Grows(Csr graph, Span<int> open, int lacking)
    {
        for (; lacking > 0 && open.Length >= lacking; lacking--)
        {
            var row = graph.Neighbours(open[0]);
            int kept = 0;
            foreach (int other in open[1..])
            {
                if (row.BinarySearch(other) >= 0)
                {
                    open[kept++] = other;
                }
            }

            open = open[..kept];
        }

        return lacking == 0;
    }
}
