using System.Globalization;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using OpenTelemetry;
using OpenTelemetry.Exporter;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using QCStream.Cli.Hosting;
using QCStream.Cli.Terminal;
using QCStream.Runtime;

namespace QCStream.Cli.Observability;

/// <summary>Sends traces, metrics and logs by OTLP for as long as it lives. Nothing in it can fail a command.</summary>
internal sealed partial class OtlpExport : ILoggerProvider
{
    /// <summary>The log field for free text, which may quote users' data and therefore stays on this machine.</summary>
    public const string LocalField = "Detail";

    private const int FlushMilliseconds = 2000;
    private readonly OtlpDelivery delivery = new();
    private readonly OpenTelemetrySdk sdk;
    private readonly ILoggerFactory logs;

    // Kept out of line, so that the SDK's assemblies are not even loaded unless export is asked for.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private OtlpExport(OtlpSignals signals)
    {
        string? version = typeof(OtlpExport).Assembly.GetName().Version?.ToString(3);
        sdk = OpenTelemetrySdk.Create(builder =>
        {
            builder.ConfigureResource(resource => resource
                .AddService("qcstream", serviceVersion: version, autoGenerateServiceInstanceId: false)
                .AddEnvironmentVariableDetector());

            // One exporter a signal: UseOtlpExporter would also contact the endpoints of signals that are off.
            if (signals.Traces)
            {
                builder.WithTracing(
                    traces => traces.AddSource(Telemetry.Name).AddOtlpExporter("traces", Overrides("TRACES")));
            }

            if (signals.Metrics)
            {
                builder.WithMetrics(
                    metrics => metrics.AddMeter(Telemetry.Name).AddOtlpExporter("metrics", Overrides("METRICS")));
            }

            if (signals.Logs)
            {
                builder.WithLogging(
                    log => log.AddProcessor(new LocalFieldRemover()).AddOtlpExporter("logs", Overrides("LOGS")));
            }
        });
        logs = signals.Logs ? sdk.GetLoggerFactory() : NullLoggerFactory.Instance;
    }

    /// <summary>Starts to export, the host's logs included, if the environment asks for it; otherwise null.</summary>
    public static OtlpExport? Start(ILoggingBuilder hostLogs)
    {
        try
        {
            if (OtlpSignals.Read(Environment.GetEnvironmentVariable) is { Any: true } signals)
            {
                var export = new OtlpExport(signals);
                hostLogs.AddProvider(export);
                return export;
            }
        }
        catch (Exception error)
        {
            StandardStreams.WriteNotice($"telemetry is off: {error.Message}");
        }

        return null;
    }

    public ILogger CreateLogger(string categoryName) => logs.CreateLogger(categoryName);

    public void CommandEnded(string command, int exitCode)
    {
        ILogger log = logs.CreateLogger(Telemetry.Name);
        LogLevel level = exitCode is ExitCodes.Failed or ExitCodes.BadInput ? LogLevel.Error : LogLevel.Information;
        Ended(log, level, command, exitCode);
    }

    /// <summary>
    /// Flushes all signals at once. The SDK's own disposal would wait for a dead collector, one by one.
    /// One notice says so if anything was not delivered.
    /// </summary>
    public void Dispose()
    {
        Func<int, bool>[] shutdowns =
            [sdk.TracerProvider.Shutdown, sdk.MeterProvider.Shutdown, sdk.LoggerProvider.Shutdown];
        Task[] flushes =
        [
            .. shutdowns.Select(shutdown => Task.Factory.StartNew(
                () => shutdown(FlushMilliseconds), default, TaskCreationOptions.LongRunning, TaskScheduler.Default)),
        ];
        bool late = Task.WaitAny([Task.WhenAll(flushes)], FlushMilliseconds) < 0 || delivery.IsWaiting;
        if ((delivery.Failure ?? (late ? "no answer in time" : null)) is { } why)
        {
            StandardStreams.WriteNotice($"the telemetry export failed ({why}); check the collector, and "
                + "OTEL_EXPORTER_OTLP_ENDPOINT, _PROTOCOL (usually grpc on 4317, http/protobuf on 4318) and _HEADERS");
        }
    }

    /// <summary>A single signal's exporter reads the general settings itself, but not those of its signal.</summary>
    private Action<OtlpExporterOptions> Overrides(string signal) => options =>
    {
        Apply("ENDPOINT", url => options.Endpoint = new Uri(url));
        Apply("PROTOCOL", name => options.Protocol =
            name == "grpc" ? OtlpExportProtocol.Grpc : OtlpExportProtocol.HttpProtobuf);
        Apply("HEADERS", headers => options.Headers = headers);
        Apply("TIMEOUT", time => options.TimeoutMilliseconds = int.Parse(time, CultureInfo.InvariantCulture));
        Apply("COMPRESSION", name => options.Compression =
            name == "gzip" ? OtlpExportCompression.GZip : OtlpExportCompression.None);
        delivery.Watch(options);

        void Apply(string setting, Action<string> set)
        {
            string variable = $"OTEL_EXPORTER_OTLP_{signal}_{setting}";
            if (Environment.GetEnvironmentVariable(variable)?.Trim() is { Length: > 0 } value)
            {
                set(value);
            }
        }
    };

    [LoggerMessage(Message = "{Command} ended with exit code {ExitCode}")]
    private static partial void Ended(ILogger log, LogLevel level, string command, int exitCode);

    private sealed class LocalFieldRemover : BaseProcessor<LogRecord>
    {
        public override void OnEnd(LogRecord data)
        {
            data.Attributes = data.Attributes?.Where(field => field.Key != LocalField).ToList();
            data.FormattedMessage = null;
            data.Exception = null;
        }
    }
}
