using System.CommandLine;
using QCStream.Cli.Hosting;
using QCStream.Cli.Terminal;
using QCStream.Runs.Report;
using QCStream.Runs.Results;

namespace QCStream.Cli.Commands;

internal sealed class ReportCommand : CliCommand
{
    private readonly Argument<string> result = new("DIR") { Description = "The folder that a run wrote." };

    public ReportCommand()
        : base("report", "Write the report.html of a result again. The graph is not needed.") => Arguments.Add(result);

    public override int Execute(ParseResult parsed, CommandContext context)
    {
        string folder = parsed.GetRequiredValue(result);
        if (!ReportWriter.Rewrite(folder))
        {
            context.Observer.Notice($"{Path.Combine(folder, ResultFolder.ReportData)} is missing, damaged or from "
                + "another result, so the page has no adjacency plots; run the search again to get them");
        }

        context.Out.WriteLine(Text.Safe(Path.Combine(folder, ResultFolder.Report)));
        return ExitCodes.Done;
    }
}
