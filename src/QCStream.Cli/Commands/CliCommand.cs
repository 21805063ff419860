using System.CommandLine;
using Microsoft.Extensions.Hosting;
using QCStream.Cli.Terminal;
using QCStream.Runtime;

namespace QCStream.Cli.Commands;

/// <summary>A command of the program. An exception that it throws reaches the user as one line.</summary>
internal abstract class CliCommand(string name, string description) : Command(name, description)
{
    /// <summary>Adds the command's own services to the host.</summary>
    public virtual void Configure(HostApplicationBuilder builder, ParseResult parsed)
    {
    }

    /// <summary>Does the work, while the host runs, and returns the exit code.</summary>
    public abstract int Execute(ParseResult parsed, CommandContext context);

    /// <param name="conventional">130 after SIGINT, 143 after SIGTERM.</param>
    public virtual int ExitCodeAfterSignal(int conventional) => conventional;
}

/// <summary>What a running command has at hand.</summary>
internal sealed class CommandContext(IServiceProvider services, TerminalObserver terminal, CancellationToken signal)
{
    public IServiceProvider Services => services;

    /// <summary>Cancelled by SIGINT and SIGTERM.</summary>
    public CancellationToken Signal => signal;

    /// <summary>Shows notices, and progress bars on a terminal.</summary>
    public RunObserver Observer => terminal;

    /// <summary>Standard output. Asking for it clears the progress bars.</summary>
    public TextWriter Out
    {
        get
        {
            terminal.ClearBars();
            return StandardStreams.Out;
        }
    }

    /// <summary>As <see cref="Out"/>, for bytes.</summary>
    public Stream OpenOut()
    {
        terminal.ClearBars();
        return Console.OpenStandardOutput();
    }
}
