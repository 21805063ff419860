using System.Diagnostics;

namespace QCStream.Runtime;

/// <summary>Adds up the wall time of each stage, and gives each visit an activity and a measurement.</summary>
internal sealed class StageClock
{
    private static readonly string[] Names =
        ["ingest", "peel", "seed", "reduce", "partition", "solve", "merge", "prove", "write"];

    private readonly double[] seconds = new double[Names.Length];

    public double this[Stage stage] => seconds[(int)stage];

    public static string NameOf(Stage stage) => Names[(int)stage];

    public Visit Enter(Stage stage) => new(
        this, stage, Stopwatch.GetTimestamp(), Telemetry.Source.StartActivity(NameOf(stage)),
        WorkProfile.Current?.Enter(stage));

    internal readonly struct Visit(StageClock clock, Stage stage, long start, Activity? activity, Stage? outer)
        : IDisposable
    {
        public void Dispose()
        {
            WorkProfile.Current?.Enter(outer);
            double elapsed = Stopwatch.GetElapsedTime(start).TotalSeconds;
            clock.seconds[(int)stage] += elapsed;
            Telemetry.StageDuration.Record(elapsed, new KeyValuePair<string, object?>("stage", NameOf(stage)));
            activity?.Dispose();
        }
    }
}
