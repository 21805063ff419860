using System.Buffers.Text;
using System.Text.Unicode;

namespace QCStream.Benchmarks.Ingest;

/// <summary>The ways in which one list of integer edges is written for the ingest benchmarks.</summary>
internal static class EdgeStyles
{
    public const int MaxLine = 128;

    public static readonly Dictionary<string, Style> All = new()
    {
        ["clean"] = (line, u, v) => Written(Utf8.TryWrite(line, $"{u}\t{v}\n", out int length), length),
        ["crlf"] = (line, u, v) => Written(Utf8.TryWrite(line, $"{u}\t{v}\r\n", out int length), length),
        ["commas"] = (line, u, v) => Written(Utf8.TryWrite(line, $"{u},{v}\n", out int length), length),
        ["weights"] = (line, u, v) =>
            Written(Utf8.TryWrite(line, $"{u} {v} 0.{(u + v) % 1000}\n", out int length), length),
        ["sparse-ids"] = (line, u, v) =>
            Written(Utf8.TryWrite(line, $"{Spread(u)}\t{Spread(v)}\n", out int length), length),
        ["both-ends"] = (line, u, v) => Written(Utf8.TryWrite(line, $"{u}\t{v}\n{v}\t{u}\n", out int length), length),
        ["text-ids"] = (line, u, v) => Written(Utf8.TryWrite(line, $"user_{u}\tuser_{v}\n", out int length), length),
    };

    /// <summary>Writes one edge and returns the length of its text.</summary>
    public delegate int Style(Span<byte> line, long u, long v);

    /// <summary>Rewrites the lines of a file that start with two integers.</summary>
    public static void Rewrite(string path, Style style, Stream output)
    {
        using FileStream input = File.OpenRead(path);
        byte[] text = new byte[1 << 20], lines = new byte[1 << 20];
        int kept = 0, used = 0;
        for (int count; (count = input.Read(text.AsSpan(kept))) > 0;)
        {
            Span<byte> rest = text.AsSpan(0, kept + count);
            for (int end; (end = rest.IndexOf((byte)'\n')) >= 0; rest = rest[(end + 1)..])
            {
                if (Utf8Parser.TryParse(rest, out long u, out int gap)
                    && Utf8Parser.TryParse(rest[(gap + 1)..], out long v, out _))
                {
                    used += style(lines.AsSpan(used), u, v);
                }

                if (used > lines.Length - MaxLine)
                {
                    output.Write(lines, 0, used);
                    used = 0;
                }
            }

            rest.CopyTo(text);
            kept = rest.Length;
        }

        output.Write(lines, 0, used);
    }

    /// <summary>A different 63-bit number for each id; most have 19 digits.</summary>
    private static long Spread(long id) => (long)((ulong)(id + 1) * 0x9E3779B97F4A7C15) & long.MaxValue;

    private static int Written(bool fits, int length) =>
        fits ? length : throw new ArgumentException("The line is too long.");
}
