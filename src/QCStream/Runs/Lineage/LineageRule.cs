using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;

namespace QCStream.Runs.Lineage;

/// <summary>
/// Follows communities from one result to the next. Two are related when they share at least two members and at
/// least half of the smaller one. Related pairs are taken by falling Jaccard similarity, and a pair continues a
/// lineage if neither side is taken. Whoever is left merged into or split from its closest relative, if it has one.
/// </summary>
internal static class LineageRule
{
    /// <summary>One change for each current community, in their order, then one for each lineage that ended.</summary>
    public static List<Change> Compare(
        IReadOnlyList<TrackedCommunity> previous, IReadOnlyList<TrackedCommunity> current)
    {
        List<Link> links = Relate(previous, current);
        var arrivals = new Change?[current.Count];
        var departures = new Change?[previous.Count];
        foreach (Link link in links)
        {
            if (departures[link.Previous] is null && arrivals[link.Current] is null)
            {
                departures[link.Previous] = arrivals[link.Current] = Along(link, Continuation(link));
            }
        }

        // Where communities may overlap, one that did not change has neither lost nor absorbed its neighbour.
        foreach (Link link in links)
        {
            if (arrivals[link.Current]?.Kind != ChangeKind.Same && departures[link.Previous]?.Kind != ChangeKind.Same)
            {
                arrivals[link.Current] ??= Along(link, ChangeKind.Split);
                departures[link.Previous] ??= Along(link, ChangeKind.Merged);
            }
        }

        return
        [
            .. arrivals.Select((change, i) => change ?? new Change(ChangeKind.Born, null, current[i], 0)),
            .. departures.Select((change, i) => change ?? new Change(ChangeKind.Died, previous[i], null, 0))
                .Where(change => change.Ends),
        ];

        Change Along(Link link, ChangeKind kind) =>
            new(kind, previous[link.Previous], current[link.Current], link.Shared);

        int Growth(Link link) => current[link.Current].Members.Count - previous[link.Previous].Members.Count;

        ChangeKind Continuation(Link link) => Growth(link) switch
        {
            > 0 => ChangeKind.Grew,
            < 0 => ChangeKind.Shrank,
            _ => link.Shared == link.Union ? ChangeKind.Same : ChangeKind.Changed,
        };
    }

    /// <summary>
    /// The id of the lineage that a change belongs to. A new id depends on the run as well as on the members, because
    /// a lineage that began with the same members may have drifted away and still be alive.
    /// </summary>
    public static string IdOf(Change change, string run) => change.Begins
        ? Convert.ToHexStringLower(XxHash3.Hash(Encoding.UTF8.GetBytes($"{run}/{change.Current!.Id}")))
        : change.Previous!.LineageId ?? change.Previous.Id;

    /// <summary>The related pairs, closest first; ties go to the higher ranks.</summary>
    private static List<Link> Relate(IReadOnlyList<TrackedCommunity> previous, IReadOnlyList<TrackedCommunity> current)
    {
        ILookup<string, int> homes = previous
            .SelectMany((community, index) => community.Members.Select(member => (member, index)))
            .ToLookup(pair => pair.member, pair => pair.index, StringComparer.Ordinal);
        var links = new List<Link>();
        for (int index = 0; index < current.Count; index++)
        {
            var overlaps = new Dictionary<int, int>();
            foreach (int home in current[index].Members.SelectMany(member => homes[member]))
            {
                CollectionsMarshal.GetValueRefOrAddDefault(overlaps, home, out _)++;
            }

            foreach (var (home, shared) in overlaps)
            {
                int before = previous[home].Members.Count, after = current[index].Members.Count;
                if (shared >= 2 && 2L * shared >= Math.Min(before, after))
                {
                    links.Add(new Link(home, index, shared, before + after - shared));
                }
            }
        }

        links.Sort((a, b) => ((long)b.Shared * a.Union, a.Previous, a.Current)
            .CompareTo(((long)a.Shared * b.Union, b.Previous, b.Current)));
        return links;
    }

    private readonly record struct Link(int Previous, int Current, int Shared, int Union);
}
