using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using QCStream.Cli.Commands;
using QCStream.Cli.Terminal;
using QCStream.Runs;

namespace QCStream.Cli.Hosting;

/// <summary>Parses the arguments and hands them to their command.</summary>
internal static class CommandLine
{
    public static int Run(string[] args, IEnumerable<CliCommand> commands)
    {
        var root = new Command("qcstream", """
            Finds the largest quasi-cliques and k-plexes in very large networks.
            Start with: qcstream run edges.txt
            Exit codes: 0 done, 1 failed, 2 bad input or usage, 130 and 143 after SIGINT and SIGTERM.
            """)
        {
            // The library's own two options load their texts from resources, at a millisecond for every run.
            new Option<bool>("--help", "-h", "-?")
            {
                Description = "Show this help.",
                Arity = ArgumentArity.Zero,
                Recursive = true,
                Action = new HelpAction(),
            },
            new Option<bool>("--version")
            {
                Description = "Show the version.",
                Arity = ArgumentArity.Zero,
                Action = new PrintVersion(),
            },
        };
        foreach (var command in commands)
        {
            root.Subcommands.Add(command);
        }

        // A file name may start with @.
        var parsed = root.Parse(args is [] or ["help", ..] ? [.. args.Skip(1), "--help"] : args,
            new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
        if (parsed.Action is ParseErrorAction || parsed.Errors.Count > 0)
        {
            StandardStreams.WriteError(UsageError(parsed, root));
            return ExitCodes.BadInput;
        }

        return parsed.Action is null
            ? CommandHost.Run((CliCommand)parsed.CommandResult.Command, parsed)
            : parsed.Invoke();
    }

    private static string UsageError(ParseResult parsed, Command root)
    {
        var command = parsed.CommandResult.Command;
        if (parsed.Errors[0].SymbolResult is ArgumentResult { Tokens: [], Parent: CommandResult } missing)
        {
            return $"{command.Name} needs {missing.Argument.Name}; see qcstream {command.Name} --help.";
        }

        string names = string.Join(", ", root.Subcommands.Select(other => other.Name));
        return command != root ? $"{parsed.Errors[0].Message} See qcstream {command.Name} --help."
            : parsed.UnmatchedTokens is [var first, ..]
                ? $"'{first}' is not a command; use one of {names}."
                : $"{parsed.Errors[0].Message} See qcstream --help.";
    }

    private sealed class PrintVersion : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            StandardStreams.Out.WriteLine(RunFacts.Version);
            return ExitCodes.Done;
        }
    }
}
