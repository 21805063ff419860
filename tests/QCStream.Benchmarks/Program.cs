using System.Diagnostics;
using BenchmarkDotNet.Running;
using QCStream.Benchmarks.Profile;
using QCStream.Benchmarks.Tables;

const string YoungSize = "DOTNET_GCgen0size";
(string Name, string Help, Func<string[], int> Run)[] commands =
[
    ("tables", "Run a published qcstream and its peers, and print the performance tables.", TablesCommand.Run),
    ("profile", "Predict the speed-up of a run on many cores, from its work and span.", ProfileCommand.Run),
    ("around", "Time questions about single vertices on .qcg files.", QCStream.Benchmarks.AroundBenchmark.Run),
    ("micro", "Time single kernels with BenchmarkDotNet, e.g. micro --filter '*Peel*'.", Micro),
    ("solvers", "Compare the solvers on public graphs.", QCStream.Benchmarks.SolverTable.Run),
];

if (commands.FirstOrDefault(command => command.Name == args.FirstOrDefault()).Run is { } run)
{
    return Environment.GetEnvironmentVariable(YoungSize) is null ? Restart() : run(args[1..]);
}

Console.Error.WriteLine("Usage: dotnet run -c Release --project tests/QCStream.Benchmarks -- COMMAND [options]");
Array.ForEach(commands, command => Console.Error.WriteLine($"  {command.Name,-10}{command.Help}"));
return 2;

// The native program is built with this budget for its collector. Here only the environment can set it.
int Restart()
{
    string host = Environment.ProcessPath!;
    bool isShared = Path.GetFileNameWithoutExtension(host) == "dotnet";
    var start = new ProcessStartInfo(host, isShared ? Environment.GetCommandLineArgs() : args);
    start.Environment[YoungSize] = "1000000";
    using var child = Process.Start(start)!;
    child.WaitForExit();
    return child.ExitCode;
}

static int Micro(string[] options) => BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(options)
    .Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success)) ? 1 : 0;
