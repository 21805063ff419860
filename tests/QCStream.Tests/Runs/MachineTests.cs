using QCStream.Runs.Options;

namespace QCStream.Tests.Runs;

public sealed class MachineTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(64, 1)]
    [InlineData(256, 7)]
    [InlineData(1024, 40)]
    [InlineData(4096, 64)]
    public void The_default_threads_are_as_many_cores_as_have_room(long mebibytes, int threads) =>
        Assert.Equal(threads, Machine.ThreadsWithin(mebibytes << 20, cores: 64));

    /// <summary>The runtime takes the limit from a cgroup, or from this setting, which needs no privileges.</summary>
    [Theory]
    [InlineData(512, true)]
    [InlineData(4096, false)]
    public void A_limit_on_the_process_lowers_the_default_threads_and_says_so(long mebibytes, bool lowers)
    {
        var start = CliProcess.StartInfo(
            "run", folder.Write("edges.txt", Samples.Lines(Samples.Cliques)), "--out", folder["result"]);
        start.Environment["DOTNET_PROCESSOR_COUNT"] = "64";
        start.Environment["DOTNET_GCTotalPhysicalMemory"] = $"{mebibytes << 20:X}";
        string notices = CliProcess.Run(start).Succeeded().Error;
        Assert.Equal(lowers, notices.Contains("of the 64 cores", StringComparison.Ordinal));
        Assert.True(!lowers || notices.Contains("using 8 of", StringComparison.Ordinal), notices);
    }
}
