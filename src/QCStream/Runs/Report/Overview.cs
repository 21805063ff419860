using QCStream.Graphs;
using QCStream.Models;
using QCStream.Runs.Results;
using QCStream.Runtime;

namespace QCStream.Runs.Report;

/// <summary>
/// The adjacency plot of Brunato, Hoos and Battiti: vertices in the order of the first community that holds them.
/// Within a community, those that a later one shares come last, so that an overlap shows as two blocks that meet.
/// </summary>
/// <param name="Origins">For each plotted vertex, the index of its first community and its place there.</param>
/// <param name="Groups">For each plotted community, the plotted vertices that it holds, ascending.</param>
/// <param name="Edges">The edges among the plotted vertices.</param>
internal sealed record Overview(int[][] Origins, int[][] Groups, Adjacency Edges)
{
    private const int MaxVertices = 1000, MaxCommunities = 16, MaxMembers = 250;

    public static Overview Of(Csr graph, CommunityTable communities, CommunityList vertices, WorkerPool pool)
    {
        var origins = new Dictionary<int, int[]>();
        int shown = 0;
        for (; shown < Math.Min(communities.Count, MaxCommunities); shown++)
        {
            int[] members = vertices[shown].Members;
            int[] fresh = [.. Adjacency.MemberOrder(communities.InnerDegrees(shown), MaxMembers)
                .Where(place => !origins.ContainsKey(members[place]))];
            if (origins.Count + fresh.Length > MaxVertices)
            {
                break;
            }

            Array.ForEach(fresh, place => origins[members[place]] = [shown, place]);
        }

        bool Holds(int community, int vertex) => vertices.Members(community).BinarySearch(vertex) >= 0;
        int NextHolder(int vertex) => Enumerable.Range(0, shown)
            .FirstOrDefault(community => community > origins[vertex][0] && Holds(community, vertex), shown);

        int[] plotted = [.. origins.Keys.OrderBy(vertex => origins[vertex][0]).ThenByDescending(NextHolder)];
        int[][] groups = [.. Enumerable.Range(0, shown).Select(community =>
            Enumerable.Range(0, plotted.Length).Where(i => Holds(community, plotted[i])).ToArray())];
        return new Overview(
            Array.ConvertAll(plotted, vertex => origins[vertex]), groups, Adjacency.Of(graph, plotted, pool));
    }
}
