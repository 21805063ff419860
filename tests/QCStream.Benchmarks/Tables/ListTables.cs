using QCStream.Runs.Results;
using static QCStream.Benchmarks.Tables.Markdown;

namespace QCStream.Benchmarks.Tables;

/// <summary>The tables about what is done with a whole list: limits, resuming, nightly runs and a cluster.</summary>
internal static class ListTables
{
    private const int Shards = 16;

    /// <summary>The search takes several times as long with it, and the reading no longer.</summary>
    private const string Overlap = "--max-overlap 0.5";

    public static void Uses(Bench bench)
    {
        var (graph, options) = (bench.ListGraph, bench.ListOptions);
        Measured plain = bench.Run(graph, options);
        Table($"The whole list of {PipelineTables.Title(graph, options)}", "", "Time", "Memory", "Communities");
        void Line(string name, Measured run) =>
            Row(name, run.Process.Time, run.Process.Memory, $"{run.Record?.Communities:N0}");
        Line("As it is", plain);
        foreach (string more in (string[])["--memory 512M", Overlap])
        {
            Line($"`{more}`", bench.Run(graph, $"{options} {more}"));
        }

        string resumed = bench.Scratch("resumed");
        string[] run = ["run", graph, "--out", resumed, .. Bench.Words(options)];
        Execution.Of(bench.Exe, run, TimeSpan.FromSeconds(plain.Process.Seconds * 2 / 3));
        Line("`--resume`, after a kill at two thirds", Once(bench, resumed, [.. run, "--resume"]));
    }

    /// <summary>Each step has the machine to itself. With a node for each shard, the slowest sets their time.</summary>
    public static void Cluster(Bench bench)
    {
        string[] cases = [bench.ListOptions, $"{bench.ListOptions} {Overlap}"];
        var steps = Array.ConvertAll(cases, options =>
        {
            string folder = bench.Scratch("cluster");
            double Seconds(params string[] arguments) => Execution.Of(bench.Exe, arguments, bench.Timeout).Seconds;
            Measured single = bench.Run(bench.ListGraph, options);
            double plan =
                Seconds(["plan", bench.ListGraph, "--out", folder, "--shards", $"{Shards}", .. Bench.Words(options)]);
            double[] shards = [.. Enumerable.Range(0, Shards).Select(i => Seconds("solve", folder, "--shard", $"{i}"))];
            Measured merged = Once(bench, folder, ["merge", folder]);
            Directory.Delete(folder, recursive: true);
            return (Single: single, Plan: plan, Shards: shards, Merge: merged.Process.Seconds, merged.Record);
        });

        Table($"{Shards} shards of {GraphFiles.NameOf(bench.ListGraph)}", ["", .. cases.Select(each => $"`{each}`")]);
        string Share(double seconds, int index) =>
            $"{seconds:0.0} ({seconds / (steps[index].Plan + steps[index].Shards.Sum() + steps[index].Merge):0%})";
        Row(["`plan`", .. steps.Select((step, index) => Share(step.Plan, index))]);
        Row(["All shards", .. steps.Select((step, index) => Share(step.Shards.Sum(), index))]);
        Row(["The slowest shard", .. steps.Select(step => Figure(step.Shards.Max(), "0.0"))]);
        Row(["`merge`", .. steps.Select((step, index) => Share(step.Merge, index))]);
        Row(["`run`", .. steps.Select(step => Figure(step.Single.Process.Seconds, "0.0"))]);
        Row(["Predicted speed-up", .. steps.Select(step =>
            Figure(step.Single.Process.Seconds / (step.Plan + step.Shards.Max() + step.Merge), "0.00×"))]);
        Row(["Vertices covered, against `run`", .. steps.Select(step =>
            $"{(double?)step.Record?.CoveredVertices / step.Single.Record?.CoveredVertices:0.0%}")]);
    }

    private static Measured Once(Bench bench, string folder, string[] arguments)
    {
        var process = Execution.Of(bench.Exe, arguments, bench.Timeout);
        return new Measured(process, process.Failure is null ? ResultFolder.ReadRecord(folder) : null, folder);
    }
}
