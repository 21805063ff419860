using System.Diagnostics;

namespace QCStream.Tests.Cluster;

/// <summary>Runs the steps at the top of the template, with shell functions in place of the programs.</summary>
public class KubernetesTemplateTests
{
    /// <summary>The job has each of the arguments as its true conditions in turn; "error" is a failed call.</summary>
    private const string StandIns = """
        printf '%s\n' "$@" > states
        qcstream() { echo "$1"; }
        sleep() { echo sleep; sed -i 1d states; [ -s states ] || exit 9; }
        kubectl() {
            [ "$1" = get ] || { echo "$1"; return; }
            head -1 states | grep -v error
        }

        """;

    [SkippableTheory]
    [InlineData("|SuccessCriteriaMet|SuccessCriteriaMet Complete", "sleep sleep merge")]
    [InlineData("|FailureTarget|FailureTarget Failed", "sleep sleep merge")]
    [InlineData("|error", "sleep merge")]
    public void The_wait_ends_with_the_job_however_that_ends(string states, string expected)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "It needs a shell.");
        using var folder = new TempFolder();
        var steps = File.ReadLines(Path.Combine(Repository.Root, "configs", "kubernetes-solve.yaml"))
            .Where(line => line.StartsWith("#   ", StringComparison.Ordinal)).Select(line => line[1..]);
        string script = folder.Write("steps.sh", StandIns + string.Join('\n', steps));

        var result = CliProcess.Run(
            new ProcessStartInfo("/bin/sh", [script, .. states.Split('|')]) { WorkingDirectory = folder.Root });

        // An ended job of the same name would make "apply" do nothing.
        Assert.Equal($"plan delete apply {expected} ", result.Succeeded().Out.Replace('\n', ' '));
    }
}
