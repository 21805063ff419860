using System.Diagnostics;

namespace QCStream.Benchmarks.Tables;

/// <summary>Wall time, peak private memory and output. <paramref name="Failure"/> is null on success.</summary>
internal sealed record Execution(double Seconds, long PrivateBytes, string Output, string? Failure)
{
    public string Memory => $"{PrivateBytes >> 20:N0} MiB";

    public string Time => Failure ?? Markdown.Figure(Seconds, Seconds < 1 ? "0.000" : "0.00");

    public static Execution Of(string program, string[] arguments, TimeSpan timeout)
    {
        Console.Error.WriteLine($"{Path.GetFileName(program)} {string.Join(' ', arguments)}");

        // Whether an input is still in the page cache would otherwise depend on the order of the tables.
        foreach (string input in arguments.Where(File.Exists))
        {
            using var file = File.OpenRead(input);
            file.CopyTo(Stream.Null, 1 << 20);
        }

        var clock = Stopwatch.StartNew();
        using var process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
        long peak = 0;
        while (!process.WaitForExit(milliseconds: 10))
        {
            peak = Math.Max(peak, PrivateBytesOf(process));
            if (clock.Elapsed > timeout)
            {
                process.Kill(entireProcessTree: true);
                process.WaitForExit();
                return new Execution(double.NaN, peak, "", $"no answer in {timeout.TotalSeconds} s");
            }
        }

        double seconds = clock.Elapsed.TotalSeconds;
        Console.Error.Write(process.ExitCode == 0 ? "" : error.Result);
        return process.ExitCode == 0
            ? new Execution(seconds, peak, output.Result, null)
            : new Execution(double.NaN, peak, output.Result, $"exit {process.ExitCode}");
    }

    /// <summary>Resident memory that the kernel cannot drop; mapped files do not count.</summary>
    private static long PrivateBytesOf(Process process)
    {
        try
        {
            process.Refresh();
            return !OperatingSystem.IsLinux() ? process.PrivateMemorySize64 : 1024 * File
                .ReadLines($"/proc/{process.Id}/status")
                .Select(line => line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries))
                .Sum(fields => fields is ["RssAnon:" or "RssShmem:", var kibibytes, _] ? long.Parse(kibibytes) : 0);
        }
        catch (Exception error) when (error is IOException or InvalidOperationException)
        {
            // It has just ended.
            return 0;
        }
    }
}
