using System.Collections;
using System.Text;
using QCStream.Cli.Scheduling;
using QCStream.Runs.Options;

namespace QCStream.Tests.Scheduling;

public sealed class JobFileTests : IDisposable
{
    private const string Valid = "\"Input\": \"e.txt\", \"Cron\": \"0 2 * * *\"";
    private readonly TempFolder folder = new();

    [Theory]
    [InlineData(Valid + ", \"Gama\": 0.9", "'Gama' is not a key")]
    [InlineData(Valid + ", \"Gamma\": 1.5", "Gamma must be above 0 and at most 1")]
    [InlineData(Valid + ", \"Gamma\": \"0,9\"", "Gamma must be a number")]
    [InlineData(Valid + ", \"Gamma\": 0.5, \"Lambda\": 0.9", "Lambda must be from 0 to Gamma")]
    [InlineData(Valid + ", \"K\": 2", "K applies to the plex model only")]
    [InlineData(Valid + ", \"MinSize\": 1", "MinSize must be at least 2")]
    [InlineData(Valid + ", \"MinSize\": 4, \"min-size\": 5", "MinSize is given in two spellings")]
    [InlineData(Valid + ", \"Top\": [1, 2]", "Top cannot hold this list")]
    [InlineData(Valid + ", \"Keep\": 0", "Keep must be at least 1")]
    [InlineData(Valid + ", \"Output\": \"\"", "Output must be a name")]
    [InlineData(Valid + ", \"NoReport\": \"maybe\"", "NoReport must be true or false")]
    [InlineData(Valid + ", \"TimeZone\": \"Europe/Berlim\"", "TimeZone must be a zone")]
    [InlineData("\"Input\": \"e.txt\", \"Cron\": \"0 25 * * *\"", "Cron must be minute, hour")]
    [InlineData("\"Input\": \"e.txt\", \"Cron\": \"\"", "Cron must be minute, hour")]
    [InlineData("\"Input\": \"e.txt\", \"Cron\": \"0 2 30 2 *\"", "Cron must be a day that the calendar has")]
    [InlineData("\"Input\": \"e.txt\", \"Cron\": \"H 2 * * *\"", "Cron must be written with a number in place of H")]
    [InlineData("\"Input\": \"e.txt\"", "Cron is missing")]
    [InlineData("\"Input\": \"-\"", "Input must be a file or a folder")]
    [InlineData("", "Input is missing")]
    public void AnErrorNamesTheJobAndTheKey(string keys, string expected) =>
        Assert.StartsWith($"{folder["jobs.json"]}: job 'friends': {expected}", Refusal(Wrap(keys)));

    [Theory]
    [InlineData("{}", "there is no job")]
    [InlineData("", "not JSON")]
    [InlineData("[]", "looks like")]
    [InlineData("{ \"Job\": {} }", "'Job' is not a key")]
    [InlineData("{ \"Jobs\": {\n\"a\": {\n\"Input\" \"x\" } } }", "line 3")]
    [InlineData("{ \"Jobs\": { \"a\": { \"Top\": 1, \"top\": 2 } } }", "duplicate key 'Jobs:a:top'")]
    [InlineData(
        "{ \"Jobs\": { \"a\": {" + Valid + "}, \"b\": {" + Valid + "} } }", "job 'b': Output is that of job 'a'")]
    public void AMalformedFileIsRefused(string text, string expected) => Assert.Contains(expected, Refusal(text));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    public void ItMayHaveCommentsAMarkAndKeysInAnyCase(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        File.WriteAllBytes(folder["jobs.json"], [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes("""
            // Each night.
            { "jobs": { "a": { "INPUT": ["größe.txt", "/data/b.txt"], /* later */ "cron": "@daily", "minsize": 5,
                               "workdir": "../scratch", "Columns": ["from", "to"], "Lambda": null, }, }, }
            """)]);
        RunSettings settings = JobFile.Load(folder["jobs.json"], new Hashtable(), true).Single().Settings;

        Assert.Equal([folder["größe.txt"], "/data/b.txt"], settings.Inputs);
        Assert.Equal((5, "from,to", null), (settings.Search.MinSize, settings.Read.Columns, settings.Search.Lambda));
        Assert.Equal(
            (folder["results/größe"], Path.GetFullPath(folder["../scratch"])),
            (settings.Output, settings.Limits.WorkDirectory));
    }

    [Fact]
    public void AFileWithRandomValuesIsReadOrRefusedByItsKey()
    {
        string[] keys = ["Input", "Cron", "Cron", "TimeZone", "Keep", .. RunOptions.All.Select(option => option.Key)];
        string[] pieces =
            ["H", "*", "* *", "0 2 *", "/", "-", "L", "#", ",", ":", ".", "0", "1", "1e999", "9999999999", "G", "\0"];
        string path = folder.Write("jobs.json", Wrap(Valid));
        var random = new Random(1);
        for (int trial = 0; trial < 1000; trial++)
        {
            string value = string.Join(random.Next(2) == 0 ? " " : "", random.GetItems(pieces, random.Next(1, 5)));
            var variables = new Hashtable { [$"Jobs__friends__{keys[random.Next(keys.Length)]}"] = value };
            if (Record.Exception(() => JobFile.Load(path, variables, true)) is { } error)
            {
                Assert.Contains("job 'friends': ", Assert.IsType<InputException>(error).Message);
            }
        }
    }

    [Fact]
    public void TheServiceExitsWithTheCodeOnWhichSystemdDoesNotRestartIt()
    {
        string path = folder.Write("jobs.json", Wrap("\"Input\": \"e.txt\", \"Cron\": \"H 2 * * *\""));
        Assert.Contains(
            $"RestartPreventExitStatus={CliProcess.Run("schedule", path).Code}",
            File.ReadLines(Path.Combine(Repository.Root, "configs", "qcstream.service")));
    }

    [Fact]
    public void TheZoneThatWindowsUsersAreOfferedIsTheOneInTheManual()
    {
        string example = Timetable.WantedZone(onWindows: true).Split("such as ")[1];
        Assert.DoesNotContain('/', example);
        Assert.Contains($"`{example}`", File.ReadAllText(Path.Combine(Repository.Root, "docs", "operations.md")));
    }

    [Fact]
    public void ALegacyCodePageIsNotMisread()
    {
        File.WriteAllText(folder["jobs.json"], "\n" + Wrap(Valid + ", \"Output\": \"größe\""), Encoding.Latin1);
        var error = Assert.Throws<InputException>(() => JobFile.Load(folder["jobs.json"], new Hashtable(), true));
        Assert.Contains("line 2: the text is not UTF-8", error.Message);
    }

    [Fact]
    public void VariablesOverrideTheFile()
    {
        string path = folder.Write("jobs.json", Wrap("\"Input\": [\"a\", \"b\"], \"Top\": 5, \"Seed\": 9"));
        var environment =
            new Hashtable { ["JOBS"] = "4", ["JOBS__FRIENDS__TOP"] = "7", ["Jobs__friends__Input"] = "c" };
        ScheduledJob job = JobFile.Load(path, environment, needsCron: false).Single();

        Assert.Equal(("friends", 7, 9), (job.Name, job.Settings.Search.Top, job.Settings.Search.Seed));
        Assert.Equal([folder["c"]], job.Settings.Inputs);
    }

    [Fact]
    public void EveryOptionOfRunHasAKey()
    {
        string keys = string.Concat(RunOptions.All.Select(option => $", \"{option.Key}\": null"));
        Assert.Single(
            JobFile.Load(folder.Write("jobs.json", Wrap(Valid + keys + ", \"Json\": true")), new Hashtable(), true));
    }

    public void Dispose() => folder.Dispose();

    private static string Wrap(string keys) => $$"""{ "Jobs": { "friends": { {{keys}} } } }""";

    private string Refusal(string text) =>
        Assert.Throws<InputException>(() => JobFile.Load(folder.Write("jobs.json", text), new Hashtable(), true))
            .Message;
}
