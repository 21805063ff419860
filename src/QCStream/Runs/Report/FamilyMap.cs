using QCStream.Runs.Results;

namespace QCStream.Runs.Report;

/// <summary>A family as the page draws it.</summary>
/// <param name="Communities">Its highest ranks, as ascending places in the list.</param>
/// <param name="Links">For each link among those: two places here, its edges, its density in thousandths.</param>
internal sealed record FamilyMap(FamilyRow Family, List<int> Communities, List<long[]> Links)
{
    /// <summary>More circles than this cannot be told apart.</summary>
    private const int MostInFamily = 60;

    // Together about half a megabyte of the page.
    private const int MostFamilies = 200, MostCommunities = 2000, MostLinks = 20_000;

    /// <summary>The largest families of several communities, and that of rank 1 in any case.</summary>
    public static List<FamilyMap> Of(CommunityTable list, FamilyTables tables)
    {
        List<FamilyMap> maps = [.. Largest(tables).Select(family => new FamilyMap(family, [], []))];
        var byFamily = maps.DistinctBy(map => map.Family.Id).ToDictionary(map => map.Family.Id);
        Dictionary<ulong, (FamilyMap Map, int Place)> drawn = [];
        for (int index = 0; index < list.Count && maps.Count > 0; index++)
        {
            if (list.FiguresOf(index).Family is { } id && byFamily.TryGetValue(id, out var map)
                && map.Communities.Count < MostInFamily)
            {
                drawn[list.FiguresOf(index).Id] = (map, map.Communities.Count);
                map.Communities.Add(index);
            }
        }

        for (long row = 0; row < tables.Links.Count && maps.Count > 0; row++)
        {
            LinkRow link = tables.Links[row];
            if (drawn.TryGetValue(link.Id, out var first) && drawn.TryGetValue(link.OtherId, out var second)
                && ReferenceEquals(first.Map, second.Map))
            {
                first.Map.Links.Add([first.Place, second.Place, link.Edges, (long)((link.Density * 1000) + 1e-9)]);
            }
        }

        int communities = 0, links = 0;
        return [.. maps.TakeWhile(map =>
            (communities += map.Communities.Count) <= MostCommunities && (links += map.Links.Count) <= MostLinks)];
    }

    private static IEnumerable<FamilyRow> Largest(FamilyTables tables)
    {
        var kept = new PriorityQueue<int, long>();
        for (int row = 0; row < tables.Families.Count; row++)
        {
            if (tables.Families[row] is { Communities: > 1, Size: var size })
            {
                kept.Enqueue(row, row == 0 ? long.MaxValue : ((long)size << 32) - row);
                if (kept.Count > MostFamilies)
                {
                    kept.Dequeue();
                }
            }
        }

        return kept.UnorderedItems.OrderByDescending(item => item.Priority)
            .Select(item => tables.Families[item.Element]);
    }
}
