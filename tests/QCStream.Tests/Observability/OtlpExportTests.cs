using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using QCStream.Cli.Observability;
using QCStream.Runs.Results;
using QCStream.Tests.Install;
using QCStream.Tests.Scheduling;

namespace QCStream.Tests.Observability;

public class OtlpExportTests
{
    private const string OneNotice = @"\A[^\n]*the telemetry export failed[^\n]*\n\z";

    private static readonly string Sample = Path.Combine(Repository.Root, "data", "sample.txt");

    [Theory]
    [Trait("Category", "Native")]
    [InlineData("grpc")]
    [InlineData("http/protobuf")]
    public void AScheduledRunArrivesAsTracesMetricsAndLogs(string protocol)
    {
        using var job = new JobBench("\"Top\": 5");
        using var receiver = new OtlpReceiver(protocol);
        File.Copy(Sample, job.Input);
        long before = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        CliProcess.Run(With(receiver.Settings, "schedule", job.Config, "--once")).Succeeded();

        var record = ResultFolder.ReadRecord(Path.Combine(job.Output, "latest"));
        var spans = receiver.Spans.ToDictionary(span => span.Id);
        string PathOf(OtlpReceiver.Span span) => span.Parent is ""
            ? span.Name
            : $"{PathOf(spans[span.Parent])}/{span.Name}";
        Assert.Single(spans.Values.DistinctBy(span => span.Trace));
        Assert.Superset(
            "ingest peel round/solve round/merge write".Split(' ').Select(stage => $"job/run/{stage}").ToHashSet(),
            spans.Values.Select(PathOf).ToHashSet());

        double Metric(string name) => receiver.Points.Last(point => point.Name == $"qcstream.{name}").Value;
        Assert.Equal(new FileInfo(Sample).Length, Metric("ingest.bytes"));
        Assert.Equal(File.ReadLines(Sample).Count(line => line[0] != '#'), Metric("ingest.edges"));
        Assert.InRange(Metric("kernel.vertices"), 1, record.Graph.Vertices);
        Assert.Equal(0, Metric("queue.depth"));
        Assert.Equal(record.Steps, Metric("search.steps"));
        Assert.Equal((record.Best.Size, record.UpperBound), (Metric("best.size"), Metric("upper_bound")));
        Assert.InRange(Metric("job.last_success"), before, DateTimeOffset.UtcNow.ToUnixTimeSeconds());
        Assert.Equal("complete", CountedOutcome(receiver));

        var completed = receiver.Logs.Single(log => log.Body.Contains("completed"));
        Assert.Equal(("test", $"{record.Best.Size}"), (completed.Attributes["Job"], completed.Attributes["BestSize"]));
        Assert.Equal("qcstream", receiver.Resource["service.name"]);
    }

    [Fact]
    public void AFailureIsFlushedWithoutTheDataThatItQuotes()
    {
        using var job = new JobBench("\"Ids\": \"integer\"");
        using var receiver = new OtlpReceiver();
        File.WriteAllText(job.Input, "1 2\n2 3\n3 confidential\n");
        var result = CliProcess.Run(With(receiver.Settings, "schedule", job.Config, "--once"));

        Assert.Contains("confidential", result.Error);
        Assert.DoesNotContain(receiver.Requests, request => request.Body.Text.Contains("confidential"));
        Assert.True(receiver.Spans.Single(span => span.Name == "job").Failed);
        Assert.Equal("InputException", receiver.Logs.First(log => log.Severity == "Error").Attributes["ErrorType"]);
        Assert.Equal("failed", CountedOutcome(receiver));
    }

    [Fact]
    public void SigtermFlushesTheSignalsThatAreOn()
    {
        using var folder = new TempFolder();
        using var receiver = new OtlpReceiver();
        string edges = folder.Write("edges.txt", string.Concat(
            TestGraph.Random(500, 0.7, seed: 1).Edges.Select(edge => $"person{edge.U} person{edge.V}\n")));
        Dictionary<string, string> settings = new(receiver.Settings)
        {
            ["OTEL_METRICS_EXPORTER"] = "none",
            ["OTEL_EXPORTER_OTLP_LOGS_ENDPOINT"] = receiver.Settings["OTEL_EXPORTER_OTLP_ENDPOINT"] + "/own/logs",
            ["OTEL_SERVICE_NAME"] = "friends",
            ["OTEL_BSP_SCHEDULE_DELAY"] = "50",
        };
        using var run =
            new CliProcess(With(settings, "run", edges, "--out", folder["out"], "--time-limit", 100, "--threads", 1));
        run.WaitUntil(() => receiver.Spans.Any(span => span.Name == "round"));
        run.Signal(CliProcess.Terminate);

        Assert.Equal(143, run.Wait().Code);
        Assert.Equal("interrupted", receiver.Spans.Single(span => span.Name == "run").Attributes["qcstream.status"]);
        Assert.Equal("143", receiver.Logs.Single().Attributes["ExitCode"]);
        Assert.Equal("friends", receiver.Resource["service.name"]);
        Assert.Equal(["/own/logs", "/v1/traces"], receiver.Requests.Select(request => request.Path).Distinct().Order());
        Assert.DoesNotContain(receiver.Requests, request => request.Body.Text.Contains("person"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ADeadCollectorNeitherFailsNorHoldsARun(bool acceptsConnections)
    {
        // The port stays ours throughout: it either refuses, or connects and never answers.
        using var port = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        port.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        if (acceptsConnections)
        {
            port.Listen();
        }

        using var folder = new TempFolder();
        Dictionary<string, string> settings = new()
        {
            ["OTEL_EXPORTER_OTLP_ENDPOINT"] = $"http://{port.LocalEndPoint}",
            ["OTEL_EXPORTER_OTLP_TIMEOUT"] = "3600000",
        };
        var result = CliProcess.Run(
            With(settings, "run", folder.Write("e.txt", JobBench.Cliques((0, 4))), "--out", folder["out"]));

        Assert.Matches(OneNotice, result.Succeeded().Error);
        Assert.True(!acceptsConnections || port.Poll(0, SelectMode.SelectRead));
    }

    [Theory]
    [Trait("Category", "Native")]
    [InlineData("grpc", "Authorization=name:secret", null)]
    [InlineData("http/protobuf", "a=b, Authorization=name%3Asecret", null)]
    [InlineData("grpc", "Authorization=wrong:secret", "gRPC status 16")]
    [InlineData("http/protobuf", "Authorization=wrong:secret", "HTTP status 401")]
    [InlineData("http/protobuf", "Authorization: name:secret", "name=value")]
    public void HeadersArriveOrOneNoticeSaysWhyNot(string protocol, string headers, string cause)
    {
        using var receiver = new OtlpReceiver(protocol);
        (receiver.Server.Password, receiver.Settings["OTEL_EXPORTER_OTLP_HEADERS"]) = ("name:secret", headers);

        string error = CliProcess.Run(With(receiver.Settings, "stats", Sample, "--json")).Succeeded().Error;

        Assert.Equal(cause is null, receiver.Logs.Count > 0);
        Assert.Matches(cause is null ? @"\A\z" : $@"\A.*telemetry.*{cause}.*\n\z", error);
        Assert.DoesNotContain("secret", error);
    }

    [Fact]
    public void GrpcToAnHttpPortGetsOneNotice()
    {
        using var receiver = new OtlpReceiver("grpc");
        receiver.Server.SpeaksGrpc = false;

        string error = CliProcess.Run(With(receiver.Settings, "stats", Sample, "--json")).Succeeded().Error;

        Assert.Matches(OneNotice, error);
        Assert.Contains($"grpc to {new Uri(receiver.Server.Url).Authority}", error);
    }

    [SkippableFact]
    public void WithoutSettingsNeitherTheSdkNorTheNetworkStackIsLoaded()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "It reads /proc.");
        using var job = new JobBench();
        using var service = new CliProcess(With([], "schedule", job.Config));
        service.WaitUntil(() => Directory.Exists(job.Output));
        string loaded = File.ReadAllText($"/proc/{service.Id}/maps");

        Assert.Contains("Cronos.dll", loaded);
        Assert.DoesNotMatch(@"OpenTelemetry|System\.Net\.(Http|Sockets)", loaded);
    }

    [Theory]
    [InlineData("", "")]
    [InlineData("SERVICE_NAME=x EXPORTER_OTLP_ENDPOINT=", "")]
    [InlineData("EXPORTER_OTLP_ENDPOINT=http://c", "TML")]
    [InlineData("EXPORTER_OTLP_ENDPOINT=http://c SDK_DISABLED=TRUE", "")]
    [InlineData("EXPORTER_OTLP_ENDPOINT=http://c LOGS_EXPORTER=none", "TM")]
    [InlineData("EXPORTER_OTLP_TRACES_ENDPOINT=https://c/v1/traces", "T")]
    [InlineData("METRICS_EXPORTER=otlp", "M")]
    [InlineData("EXPORTER_OTLP_ENDPOINT=collector:4317", null)]
    [InlineData("EXPORTER_OTLP_ENDPOINT=http://c EXPORTER_OTLP_PROTOCOL=http/json", null)]
    public void TheSettingsChooseTheSignals(string settings, string expected)
    {
        var environment = settings.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .ToDictionary(pair => "OTEL_" + pair.Split('=')[0], pair => pair.Split('=')[1]);
        if (expected is null)
        {
            Assert.Throws<FormatException>(() => OtlpSignals.Read(environment.GetValueOrDefault));
        }
        else
        {
            Assert.Equal(
                new OtlpSignals(expected.Contains('T'), expected.Contains('M'), expected.Contains('L')),
                OtlpSignals.Read(environment.GetValueOrDefault));
        }
    }

    private static string CountedOutcome(OtlpReceiver receiver) =>
        receiver.Points.Single(point => point is { Name: "qcstream.job.runs", Value: 1 })
            .Attributes["qcstream.outcome"];

    /// <summary>The program with these settings alone, and no proxy between it and the test.</summary>
    private static ProcessStartInfo With(Dictionary<string, string> settings, params object[] arguments)
    {
        var start = Published.StartInfo(arguments);
        foreach (string name in start.Environment.Keys.Where(name => name.StartsWith("OTEL_", StringComparison.Ordinal))
            .ToList())
        {
            start.Environment.Remove(name);
        }

        foreach (var (name, value) in settings)
        {
            start.Environment[name] = value;
        }

        start.Environment["no_proxy"] = "127.0.0.1";
        return start;
    }
}
