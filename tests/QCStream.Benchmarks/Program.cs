using BenchmarkDotNet.Running;
using QCStream.Benchmarks.Profile;
using QCStream.Benchmarks.Tables;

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
    return run(args[1..]);
}

Console.Error.WriteLine("Usage: dotnet run -c Release --project tests/QCStream.Benchmarks -- COMMAND [options]");
Array.ForEach(commands, command => Console.Error.WriteLine($"  {command.Name,-10}{command.Help}"));
return 2;

static int Micro(string[] options) => BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(options)
    .Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success)) ? 1 : 0;
