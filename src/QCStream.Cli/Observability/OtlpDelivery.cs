using OpenTelemetry.Exporter;

namespace QCStream.Cli.Observability;

/// <summary>
/// Watches the exporters' requests, since the SDK keeps their failures to itself. It also adds the user's headers:
/// the SDK sends nothing at all if .NET dislikes the form of one, as in <c>Authorization=name:secret</c>.
/// </summary>
internal sealed class OtlpDelivery
{
    private int unanswered;
    private string? failure;

    /// <summary>Why the first request failed. It never quotes a header.</summary>
    public string? Failure => Volatile.Read(ref failure);

    public bool IsWaiting => Volatile.Read(ref unanswered) > 0;

    /// <exception cref="FormatException">The headers cannot be sent.</exception>
    public void Watch(OtlpExporterOptions options)
    {
        var (headers, createClient) = (ParseHeaders(options.Headers ?? ""), options.HttpClientFactory);
        options.Headers = null;

        // The SDK's own client carries the timeout and the certificates.
        options.HttpClientFactory = () =>
            new HttpClient(new Relay(this, createClient(), headers, options.Protocol))
            {
                Timeout = Timeout.InfiniteTimeSpan,
            };
    }

    private static List<(string Name, string Value)> ParseHeaders(string text)
    {
        using var trial = new HttpRequestMessage();
        return
        [
            .. text.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Select(pair =>
                Uri.UnescapeDataString(pair).Split('=', 2, StringSplitOptions.TrimEntries) is [var name, var value]
                && value.All(c => c is >= ' ' and <= '~') && trial.Headers.TryAddWithoutValidation(name, value)
                    ? (name, value)
                    : throw new FormatException("OTLP headers must be ASCII, and written as name=value,name=value")),
        ];
    }

    /// <summary>Null if the collector took the request.</summary>
    private static string? RefusalOf(HttpResponseMessage response, OtlpExportProtocol protocol)
    {
        if (!response.IsSuccessStatusCode)
        {
            return $"HTTP status {(int)response.StatusCode}";
        }

        string? status = response.Headers.Concat(response.TrailingHeaders)
            .FirstOrDefault(header => header.Key.Equals("grpc-status", StringComparison.OrdinalIgnoreCase))
            .Value?.FirstOrDefault();
        return protocol != OtlpExportProtocol.Grpc || status == "0" ? null : $"gRPC status {status ?? "missing"}";
    }

    private sealed class Relay(
        OtlpDelivery delivery, HttpClient client, List<(string Name, string Value)> headers,
        OtlpExportProtocol protocol) : HttpMessageHandler
    {
        protected override HttpResponseMessage Send(HttpRequestMessage request, CancellationToken cancellationToken) =>
            SendAsync(request, cancellationToken).GetAwaiter().GetResult();

        protected override async Task<HttpResponseMessage> SendAsync(
            HttpRequestMessage request, CancellationToken cancellationToken)
        {
            Interlocked.Increment(ref delivery.unanswered);
            string? refusal = null;
            try
            {
                HttpResponseMessage response = await client.SendAsync(Copy(request), cancellationToken);
                refusal = RefusalOf(response, protocol);
                return response;
            }
            catch (Exception error)
            {
                refusal = error is OperationCanceledException
                    ? "no answer in time"
                    : error.GetBaseException().Message.TrimEnd('.');
                throw;
            }
            finally
            {
                if (refusal is not null)
                {
                    string how = protocol == OtlpExportProtocol.Grpc ? "grpc" : "http/protobuf";
                    Interlocked.CompareExchange(
                        ref delivery.failure, $"{how} to {request.RequestUri?.Authority}: {refusal}", null);
                }

                Interlocked.Decrement(ref delivery.unanswered);
            }
        }

        /// <summary>A request cannot pass through two clients.</summary>
        private HttpRequestMessage Copy(HttpRequestMessage request)
        {
            var copy = new HttpRequestMessage(request.Method, request.RequestUri)
            {
                Content = request.Content,
                Version = request.Version,
                VersionPolicy = request.VersionPolicy,
            };
            headers.ForEach(header => copy.Headers.TryAddWithoutValidation(header.Name, header.Value));
            foreach (var (name, values) in request.Headers.NonValidated)
            {
                _ = copy.Headers.NonValidated.Contains(name) || copy.Headers.TryAddWithoutValidation(name, values);
            }

            return copy;
        }
    }
}
