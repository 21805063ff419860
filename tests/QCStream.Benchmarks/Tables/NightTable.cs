using QCStream.Runs.Results;
using static QCStream.Benchmarks.Tables.Markdown;

namespace QCStream.Benchmarks.Tables;

/// <summary>A whole list that continues last night's, after changes of several sizes, beside a fresh one.</summary>
internal static class NightTable
{
    /// <summary>One line in so many is new tonight, and another has gone.</summary>
    private const int Rare = 200_000, Usual = 2000, Many = 20;

    public static void Print(Bench bench)
    {
        List<(string Title, Measured Run)> columns = [("Afresh", bench.Run(bench.ListGraph, bench.ListOptions))];
        foreach (int period in (int[])[Rare, Usual, Many])
        {
            var (old, dump, added, gone) = Split(bench, period);
            string share = $"{2.0 / period:0.###%}", stored = bench.Stored(old).Path;
            string continuing = $"{bench.ListOptions} --previous {bench.Run(stored, bench.ListOptions).Folder}";
            columns.Add((share, bench.Run(stored, $"{added} --remove {gone} {continuing}")));
            columns.AddRange(period == Rare ? [] : [($"{share}, from the dump", bench.Run(dump, continuing))]);
            Array.ForEach([old, dump, stored], File.Delete);
        }

        Measured[] runs = [.. columns.Select(column => column.Run)];
        void Line(string name, Func<RunRecord?, int?> count) =>
            Row([name, .. runs.Select(run => $"{count(run.Record):N0}")]);
        Table($"A night of {PipelineTables.Title(bench.ListGraph, bench.ListOptions)}",
            ["Edges changed", .. columns.Select(column => column.Title)]);
        PipelineTables.TimesOf(runs);
        Line("Touched vertices", record => record?.Changes?.TouchedVertices);
        Line("Communities that stay", record => record?.Changes?.Counts.GetValueOrDefault("same"));
        Line("Vertices in communities", record => record?.CoveredVertices);
    }

    /// <summary>Two graphs that each lack some lines of the list graph, and those lines.</summary>
    private static (string Old, string Dump, string Added, string Gone) Split(Bench bench, int period)
    {
        string[] paths = Array.ConvertAll(
            ["old", "dump", "added", "gone"], (string name) => bench.Scratch($"{name}-{period}.txt"));
        using StreamWriter old = new(paths[0]), dump = new(paths[1]), added = new(paths[2]), gone = new(paths[3]);
        long number = 0;
        foreach (string line in File.ReadLines(bench.ListGraph).Where(line => !line.StartsWith('#')))
        {
            long place = number++ % period;
            (place == 0 ? added : old).WriteLine(line);
            (place == 1 ? gone : dump).WriteLine(line);
        }

        return (paths[0], paths[1], paths[2], paths[3]);
    }
}
