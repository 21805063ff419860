using QCStream.Cli.Around;
using QCStream.Cli.Cluster;
using QCStream.Cli.Commands;
using QCStream.Cli.Export;
using QCStream.Cli.Hosting;
using QCStream.Cli.Scheduling;
using QCStream.Cli.Show;

YoungHeap.UseHugePages();
CliCommand[] commands =
[
    new RunCommand(),
    new AroundCommand(),
    new ShowCommand(),
    new ExportCommand(),
    new IngestCommand(),
    new StatsCommand(),
    new VerifyCommand(),
    new ReportCommand(),
    new GenerateCommand(),
    new ScheduleCommand(),
    new DiffCommand(),
    new PlanCommand(),
    new SolveCommand(),
    new MergeCommand(),
    new SubmitCommand(),
];
return CommandLine.Run(args, commands);
