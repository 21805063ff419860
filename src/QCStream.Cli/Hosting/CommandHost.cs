using System.CommandLine;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;
using QCStream.Cli.Commands;
using QCStream.Cli.Observability;
using QCStream.Cli.Terminal;
using QCStream.Storage;

namespace QCStream.Cli.Hosting;

/// <summary>
/// Runs one command under the generic host, and turns its end into an exit code. The host starts empty, since
/// file watchers and configuration sources would cost more than a small run takes.
/// </summary>
internal static class CommandHost
{
    public static int Run(CliCommand command, ParseResult parsed)
    {
        try
        {
            var builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings
            {
                ApplicationName = "qcstream",
                ContentRootPath = AppContext.BaseDirectory,
            });
            builder.Services.AddSingleton<IHostLifetime>(
                services => new SignalLifetime(services.GetRequiredService<IHostApplicationLifetime>()));

            int ownServices = builder.Services.Count;
            using var export = OtlpExport.Start(builder.Logging);
            command.Configure(builder, parsed);
            if (builder.Services.Count == ownServices)
            {
                SkipUnusedServices(builder.Services);
            }

            using var host = builder.Build();
            host.Start();
            try
            {
                int code = Execute(command, parsed, host.Services);
                export?.CommandEnded(command.Name, code);
                return code;
            }
            finally
            {
                host.StopAsync().GetAwaiter().GetResult();
            }
        }
        catch (Exception error)
        {
            return Report(error);
        }
    }

    /// <summary>
    /// With nothing to log to or configure, ready instances spare the container from building the generic types of
    /// options, metrics and logging at run time, which is a third of a small run.
    /// </summary>
    private static void SkipUnusedServices(IServiceCollection services) => services
        .RemoveAll<IStartupValidator>()
        .AddSingleton<ILoggerFactory>(NullLoggerFactory.Instance)
        .AddSingleton(Options.Create(new HostOptions()));

    private static int Execute(CliCommand command, ParseResult parsed, IServiceProvider services)
    {
        var lifetime = (SignalLifetime)services.GetRequiredService<IHostLifetime>();
        try
        {
            using var terminal = new TerminalObserver();
            var stopping = services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping;
            int code = command.Execute(parsed, new CommandContext(services, terminal, stopping));
            return lifetime.ExitCode is { } signalled ? command.ExitCodeAfterSignal(signalled) : code;
        }
        catch (OperationCanceledException) when (lifetime.ExitCode is { } signalled)
        {
            StandardStreams.WriteNotice("interrupted before there was anything to write");
            return command.ExitCodeAfterSignal(signalled);
        }
        catch (Exception error)
        {
            return Report(error);
        }
    }

    private static int Report(Exception error)
    {
        StandardStreams.WriteError(Failures.Describe(error));
        if (Environment.GetEnvironmentVariable("QCSTREAM_DEBUG") is "1")
        {
            Console.Error.WriteLine(error);
        }

        return (error is AggregateException ? error.InnerException : error) is InputException
            ? ExitCodes.BadInput
            : ExitCodes.Failed;
    }
}
