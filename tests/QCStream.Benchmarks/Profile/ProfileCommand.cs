using System.CommandLine;
using System.Text.RegularExpressions;
using QCStream.Benchmarks.Tables;
using QCStream.Runtime;
using static QCStream.Benchmarks.Profile.ProfiledRun;
using static QCStream.Benchmarks.Tables.Markdown;

namespace QCStream.Benchmarks.Profile;

/// <summary>Prints the work and span of a run by stage, and the loops that would hold up a large machine.</summary>
internal static partial class ProfileCommand
{
    public static int Run(string[] args)
    {
        var run = new Argument<string[]>("RUN") { Description = "The inputs and options of qcstream run." };
        var loops =
            new Option<int>("--loops") { Description = "How many loops to list.", DefaultValueFactory = _ => 15 };
        var runs = new Option<int>("--runs")
        {
            Description = "How many runs to profile. Each step's best time counts.",
            DefaultValueFactory = _ => 1,
        };
        var check = new Option<bool>("--check") { Description = "Also time real runs on one thread and on two." };
        var busy = new Option<bool>("--busy")
        {
            Description = "For a busy Linux machine: count the thread's CPU time, which leaves out waits for the disk.",
        };
        var command = new RootCommand("Predicts speed-ups from work and span. It ignores memory bandwidth.")
        {
            run, loops, runs, check, busy,
        };
        command.SetAction(parsed =>
        {
            using var files = new GraphFiles(null);
            var profiled = new ProfiledRun(parsed.GetRequiredValue(run), files);
            profiled.WarmUp();
            var steps = profiled.Steps(parsed.GetValue(busy) ? ThreadClock : WallClock, parsed.GetValue(runs));
            Print("By stage", [.. ByStage(steps), ("**Whole run**", [.. steps])]);
            Print($"The loops that take longest on {ManyCores} cores, each with the serial time before it", steps
                .GroupBy(step => $"{NameOf(step.Stage)}: {Readable(step.Name)}")
                .OrderByDescending(group => group.Sum(step => step.On(ManyCores))).Take(parsed.GetValue(loops))
                .Select(group => (group.Key, group.ToArray())));
            if (parsed.GetValue(check))
            {
                var (one, two) = (profiled.Seconds(1), profiled.Seconds(2));
                static void Line(string name, double one, double two) =>
                    Row(name, Figure(one), Figure(two), Figure(one / two));
                Table("Measured", "Seconds", "1 thread", "2 threads", "Speed-up");
                one.Stages.Keys.ToList().ForEach(stage => Line(stage, one.Stages[stage], two.Stages[stage]));
                Line("**Whole run**", one.Total, two.Total);
            }
        });
        return command.Parse(args).Invoke();
    }

    private static IEnumerable<(string Name, ProfiledStep[] Steps)> ByStage(IEnumerable<ProfiledStep> steps) => steps
        .GroupBy(step => step.Stage).OrderBy(group => group.Key is null).ThenBy(group => group.Key)
        .Select(group => (NameOf(group.Key), group.ToArray()));

    public static double SpeedUp(IReadOnlyList<ProfiledStep> steps, int cores) =>
        steps.Sum(step => step.On(1)) / steps.Sum(step => step.On(cores));

    public static string NameOf(Stage? stage) => stage?.ToString() ?? "Other";

    private static void Print(string title, IEnumerable<(string Name, ProfiledStep[] Steps)> rows)
    {
        Table(title, "Milliseconds", "Work", "Serial", "Paused", "Longest item", "Items", "Loops",
            $"On {ManyCores} cores", "Speed-up on 2", $"on {ManyCores}");
        foreach (var (name, steps) in rows)
        {
            static string Time(double seconds) => Figure(1000 * seconds, "0.0");
            Row(name, Time(steps.Sum(step => step.On(1))), Time(steps.Sum(step => step.Serial)),
                Time(steps.Sum(step => step.Paused)), Time(steps.Max(step => step.Longest)),
                $"{steps.Sum(step => (long)step.Items)}",
                $"{steps.Count(step => step.Items > 0)}", Time(steps.Sum(step => step.On(ManyCores))),
                Figure(SpeedUp(steps, 2)), Figure(SpeedUp(steps, ManyCores), "0.0"));
        }
    }

    /// <summary>The type and the method around a lambda, in place of the compiler's name for it.</summary>
    private static string Readable(string name) => CompilerName().Replace(name, "$1");

    [GeneratedRegex(@"^[\w.]+\.(?=\w+[+.`])|\+<>c\w*|<(\w+)>b_")]
    private static partial Regex CompilerName();
}
