using QCStream.Ingest.Messages;

namespace QCStream.Ingest.Containers.Members;

/// <summary>
/// Chooses the files of a folder or an archive that make up its graph, by their names and, where there is more than
/// one table, by their first rows. It announces whatever it leaves out, and whatever it joins that is not plainly one
/// table.
/// </summary>
/// <param name="look">Is asked about one file of each table.</param>
internal sealed class MemberChoice(string name, bool isArchive, Func<string, Look> look, Action<string> notice)
{
    /// <summary>Beyond this many, the files are parts with odd names, and no collection of tables.</summary>
    private const int MostLookedAt = 100;

    /// <summary>From the likeliest graph to what is never one.</summary>
    private enum Rank
    {
        SurelyGraph,
        NamedGraph,
        NamedDrawing,
        HeadedEdges,
        Unknown,
        NamedVertices,
        LooksVertices,
        Vertices,
        Aside,
    }

    public CancellationToken Cancel { get; init; }

    /// <summary>The files to read, in their order, but those that describe a package first.</summary>
    public List<string> Among(IReadOnlyList<string> paths)
    {
        TableLogs.RefuseAny(name, paths);
        List<string> files = [.. paths.Where(path => !MemberNames.IsMarker(path))];
        var roles = Packages.RolesOf(name, files);
        Dictionary<string, Rank> ranks = roles.Count == 0 ? RanksOf(files)
            : files.ToHashSet().ToDictionary(
                file => file, file => roles.ContainsKey(file) ? Rank.SurelyGraph : Rank.Aside);

        // An archive holds one graph, and a folder is one.
        Rank best = ranks.Values.Append(Rank.LooksVertices).Min();
        Rank worst = isArchive || best > Rank.Unknown ? best : Rank.Unknown;

        // A name such as drug_target.csv is overruled only where another file is the table of vertices.
        bool isDoubtful = best == Rank.NamedVertices
            && !ranks.Values.Any(rank => rank is Rank.LooksVertices or Rank.Vertices);
        List<string> chosen = [.. files.Where(file => ranks[file] <= worst).OrderBy(file => IsGraph(file))];
        bool IsGraph(string file) => roles.GetValueOrDefault(file) == Role.Graph;
        List<string> graphs = chosen.FindAll(IsGraph);
        if (graphs.Count == 0 || isDoubtful)
        {
            throw NoGraph(files);
        }

        // The same graph in several formats, where the name or the header of each says that it is a graph.
        if (isArchive && best is > Rank.SurelyGraph and < Rank.Unknown && !graphs.Exists(MemberNames.IsPart)
            && MemberNames.FirstOfFormats(graphs) is { } first)
        {
            chosen = graphs = [first];
        }

        if (graphs.Select(MemberNames.TableOf).Distinct().Count() > 1 || graphs.Distinct().Count() < graphs.Count
            || (isArchive && graphs.Count > 1 && !graphs.TrueForAll(MemberNames.IsPart)))
        {
            notice(isArchive && !graphs.TrueForAll(MemberNames.IsPart)
                ? throw Several(graphs)
                : $"reading {graphs.Count} files as one graph: {MemberNames.Listed(graphs)}.");
        }

        foreach (var skipped in files.Except(chosen).GroupBy(file => ranks[file] is > Rank.Unknown and < Rank.Aside))
        {
            string why = skipped.Key ? ", taken for vertices by name or content" : "";
            notice($"reading {MemberNames.Listed([.. graphs.Take(1)])}{(graphs.Count > 1 ? " and others" : "")}; "
                + $"skipped {MemberNames.Listed([.. skipped])}{why}.");
        }

        return chosen;
    }

    public InputException Several(IReadOnlyCollection<string> paths) => Faults.In(
        name, $"the archive holds {paths.Count} files that could be the graph: {MemberNames.Listed(paths)}. "
            + "Unpack it and name the one to read.");

    private InputException NoGraph(List<string> files) => Faults.In(name, (isArchive, files.Count) switch
    {
        (true, 0) => "the archive holds no graph, or an empty one. Check the download.",
        (false, 0) => "the folder is empty, or holds no graph. Check the path.",
        _ => $"it holds no graph that is plainly one, only {MemberNames.Listed(files)}. Name the file with the edges"
            + (isArchive ? ", once it is unpacked." : "."),
    });

    private Dictionary<string, Rank> RanksOf(List<string> files)
    {
        var all = files.ToHashSet();
        var ranks = all.ToDictionary(file => file, _ => Rank.Aside);
        var tables = files.Where(file => !MemberNames.IsAside(file) && !MemberNames.IsCompanion(file, all))
            .GroupBy(MemberNames.TableOf).ToList();
        foreach (var table in tables)
        {
            Cancel.ThrowIfCancellationRequested();
            bool isNeeded = tables.Count is > 1 and <= MostLookedAt || MemberNames.SuggestsVertices(table.First());
            Look seen = isNeeded ? look(table.First()) : Look.Unknown;
            foreach (string file in table)
            {
                ranks[file] = RankOf(file, seen);
            }
        }

        return ranks;
    }

    private static Rank RankOf(string path, Look seen) =>
        MemberNames.IsSurelyGraph(path) ? Rank.SurelyGraph
        : MemberNames.SuggestsVertices(path) && seen != Look.Edges
            ? (seen == Look.Vertices ? Rank.Vertices : Rank.NamedVertices)
        : MemberNames.SuggestsGraph(path) ? Rank.NamedGraph
        : MemberNames.SuggestsDrawing(path) ? Rank.NamedDrawing
        : seen == Look.Vertices ? Rank.LooksVertices
        : MemberNames.IsPart(path) ? Rank.NamedGraph
        : seen == Look.Edges ? Rank.HeadedEdges
        : Rank.Unknown;
}
