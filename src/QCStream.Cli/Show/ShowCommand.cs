using System.CommandLine;
using QCStream.Cli.Commands;
using QCStream.Cli.Hosting;

namespace QCStream.Cli.Show;

internal sealed class ShowCommand : CliCommand
{
    private readonly Argument<string> folder = new("DIR") { Description = "The folder that a run wrote." };

    private readonly SelectionOptions selecting;

    private readonly Option<string> format = new("--format")
    {
        Description = "A table, CSV, or SNAP's form with one community a line. Default: table.",
        HelpName = string.Join('|', MemberList.Formats),
    };

    public ShowCommand()
        : base("show", "Print the communities of a result with all their members.")
    {
        Add(folder);
        selecting = new SelectionOptions(this);
        Add(format);
    }

    public override int Execute(ParseResult parsed, CommandContext context)
    {
        using var output = new PipedOutput();
        var list = MemberList.Create(parsed.GetValue(format) ?? MemberList.Formats[0], output);
        var result = SavedResult.Open(parsed.GetRequiredValue(folder));
        Selection selection = selecting.Bind(parsed, result);
        bool Stopped() => output.IsClosed || context.Signal.IsCancellationRequested;
        int shown = 0;
        foreach (Community community in result.ReadCommunities().Take(selection.LastRank))
        {
            if (selection.Includes(community))
            {
                list.Write(community);
                shown++;
            }

            if (Stopped())
            {
                break;
            }
        }

        list.Finish();
        if (shown == 0 && !selection.IsAll && !Stopped())
        {
            context.Observer.Notice(selection.NoneFound);
        }

        return ExitCodes.Done;
    }
}
