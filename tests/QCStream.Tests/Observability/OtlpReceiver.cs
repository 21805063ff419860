using System.Collections.Concurrent;

namespace QCStream.Tests.Observability;

/// <summary>
/// A collector on a free loopback port. The field numbers are those of opentelemetry-proto, version 1.
/// </summary>
internal sealed class OtlpReceiver : IDisposable
{
    private readonly ConcurrentQueue<(string Path, ProtobufMessage Body)> requests = new();

    public OtlpReceiver(string protocol = "http/protobuf")
    {
        Server = new LoopbackServer((path, body) => requests.Enqueue((path, new ProtobufMessage(body))));
        Settings = new() { ["OTEL_EXPORTER_OTLP_ENDPOINT"] = Server.Url, ["OTEL_EXPORTER_OTLP_PROTOCOL"] = protocol };
    }

    public LoopbackServer Server { get; }

    /// <summary>The environment that points a process here.</summary>
    public Dictionary<string, string> Settings { get; }

    public IEnumerable<(string Path, ProtobufMessage Body)> Requests => requests;

    public Dictionary<string, string> Resource => Attributes(requests.First().Body.At(1, 1, 1));

    public List<Span> Spans =>
    [
        .. Items("trace").Select(span => new Span(
            span.At(5).Single().Text,
            Convert.ToHexString(span.At(1).Single().Bytes),
            Convert.ToHexString(span.At(2).Single().Bytes),
            Convert.ToHexString(span.At(4).SingleOrDefault()?.Bytes ?? []),
            Failed: span.At(15, 3).Any(code => code.Bytes[0] == 2),
            Attributes(span.At(9)))),
    ];

    /// <summary>The points of gauges and sums, and the sums of histograms.</summary>
    public List<Point> Points =>
    [
        .. from metric in Items("metrics")
           from kind in (int[])[5, 7, 9]
           from point in metric.At(kind, 1)
           select new Point(
               metric.At(1).Single().Text,
               kind != 9 && point.At(6).SingleOrDefault() is { } whole
                   ? BitConverter.ToInt64(whole.Bytes)
                   : BitConverter.ToDouble(point.At(kind == 9 ? 5 : 4).Single().Bytes),
               Attributes(point.At(kind == 9 ? 9 : 7))),
    ];

    public List<Log> Logs =>
        [.. Items("logs")
            .Select(log => new Log(log.At(3).Single().Text, log.At(5, 1).Single().Text, Attributes(log.At(6))))];

    public void Dispose() => Server.Dispose();

    private static Dictionary<string, string> Attributes(IEnumerable<ProtobufMessage> pairs) => pairs.ToDictionary(
        pair => pair.At(1).Single().Text,
        pair => pair.At(2, 1).SingleOrDefault()?.Text
            ?? pair.At(2, 3).Select(number => $"{BitConverter.ToInt64(number.Bytes)}").SingleOrDefault());

    private IEnumerable<ProtobufMessage> Items(string signal) =>
        requests.Where(request => request.Path.Contains(signal)).SelectMany(request => request.Body.At(1, 2, 2));

    internal sealed record Span(
        string Name, string Trace, string Id, string Parent, bool Failed, Dictionary<string, string> Attributes);

    internal sealed record Point(string Name, double Value, Dictionary<string, string> Attributes);

    internal sealed record Log(string Severity, string Body, Dictionary<string, string> Attributes);
}
