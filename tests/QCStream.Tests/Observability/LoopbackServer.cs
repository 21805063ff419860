using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;

namespace QCStream.Tests.Observability;

/// <summary>
/// Just enough of HTTP/1.1, and of gRPC over HTTP/2, to accept what an exporter posts to a free loopback port.
/// </summary>
internal sealed class LoopbackServer : IDisposable
{
    private const byte Data = 0, Headers = 1, Settings = 4, EndStream = 1, Ack = 1, EndHeaders = 4;
    private const int GrpcPrefix = 5;
    private const string Unauthenticated = "16";

    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly Action<string, byte[]> received;

    /// <param name="received">Gets each request's path and message, before it is answered.</param>
    public LoopbackServer(Action<string, byte[]> received)
    {
        this.received = received;
        listener.Start();
        InBackground(() =>
        {
            while (listener.AcceptTcpClient() is var client)
            {
                InBackground(() => Serve(client));
            }
        });
    }

    /// <summary>False for a port that speaks only HTTP/1.1.</summary>
    public bool SpeaksGrpc { get; set; } = true;

    /// <summary>If set, a request without this text in its headers is refused.</summary>
    public string Password { get; set; } = "";

    public string Url => $"http://{listener.LocalEndpoint}";

    public void Dispose() => listener.Dispose();

    private static void InBackground(Action serve) => new Thread(() =>
    {
        try
        {
            serve();
        }
        catch (Exception error) when (error is IOException or SocketException or InvalidOperationException)
        {
            // The client or the test has ended.
        }
    })
    { IsBackground = true }.Start();

    private static byte[] Read(Stream stream, int count)
    {
        byte[] bytes = new byte[count];
        stream.ReadExactly(bytes);
        return bytes;
    }

    private static string ReadHead(Stream stream)
    {
        string head = "";
        while (!head.EndsWith("\r\n\r\n", StringComparison.Ordinal))
        {
            head += (char)Read(stream, 1)[0];
        }

        return head;
    }

    private static byte[] Frame(byte type, byte flags, ReadOnlySpan<byte> stream, ReadOnlySpan<byte> payload) =>
        [0, 0, (byte)payload.Length, type, flags, .. stream, .. payload];

    private static byte[] Field(string name, string value) =>
        [0, (byte)name.Length, .. Encoding.ASCII.GetBytes(name), (byte)value.Length, .. Encoding.ASCII.GetBytes(value)];

    private static void Answer(NetworkStream stream, string status) =>
        stream.Write(Encoding.ASCII.GetBytes($"HTTP/1.1 {status}\r\nContent-Length: 0\r\n\r\n"));

    private bool Admit(string head, string path, byte[] body)
    {
        bool admitted = head.Contains(Password, StringComparison.Ordinal);
        if (admitted)
        {
            received(path, body);
        }

        return admitted;
    }

    private void Serve(TcpClient client)
    {
        using NetworkStream stream = client.GetStream();
        for (string head; !(head = ReadHead(stream)).StartsWith("PRI * HTTP/2.0", StringComparison.Ordinal);)
        {
            byte[] body = Read(stream, int.Parse(Regex.Match(head, @"Content-Length: (\d+)").Groups[1].Value));
            Answer(stream, Admit(head, head.Split(' ')[1], body) ? "200 OK" : "401 Unauthorized");
        }

        if (!SpeaksGrpc)
        {
            Answer(stream, "400 Bad Request");
            return;
        }

        ReadHead(stream);
        ServeGrpc(stream);
    }

    /// <summary>
    /// .NET's client sends header values as plain text, and a test's messages fit the first flow window.
    /// </summary>
    private void ServeGrpc(NetworkStream stream)
    {
        const byte Status200 = 0x88;
        stream.Write([.. Frame(Settings, 0, new byte[4], []), .. Frame(Settings, Ack, new byte[4], [])]);
        var (head, body) = ("", new List<byte>());
        while (true)
        {
            byte[] header = Read(stream, 9), id = header[5..];
            byte[] payload = Read(stream, BinaryPrimitives.ReadInt32BigEndian(header) >>> 8);
            if (header[3] == Headers)
            {
                (head, body) = (Encoding.ASCII.GetString(payload), []);
            }
            else if (header[3] == Data)
            {
                body.AddRange(payload);
                if ((header[4] & EndStream) != 0)
                {
                    string path = Regex.Match(head, @"/opentelemetry\.proto\.[\w.]+/Export").Value;
                    string status = Admit(head, path, [.. body[GrpcPrefix..]]) ? "0" : Unauthenticated;
                    stream.Write(
                        Frame(Headers, EndHeaders, id, [Status200, .. Field("content-type", "application/grpc")]));
                    stream.Write(Frame(Data, 0, id, new byte[GrpcPrefix]));
                    stream.Write(Frame(Headers, EndHeaders | EndStream, id, Field("grpc-status", status)));
                }
            }
        }
    }
}
