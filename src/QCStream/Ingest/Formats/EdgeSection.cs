using QCStream.Ingest.Literals;
using QCStream.Ingest.Streams;
using QCStream.Ingest.Tables;
using QCStream.Ingest.Text;

namespace QCStream.Ingest.Formats;

/// <summary>
/// A text up to the table of vertices that Pathway Commons and Paxtools put below the edges of an extended SIF file:
/// a blank line, and a header that starts with a word for a vertex.
/// </summary>
internal sealed class EdgeSection(ByteSource source) : ReadOnlyStream
{
    /// <summary>A line that starts within the first half is seen far enough to tell.</summary>
    private const int Window = 64 << 10;

    private static readonly string[] Starts = ["participant", "entity", "node", "vertex", "id", "name"];

    public bool FoundVertices { get; private set; }

    /// <summary>Whether the first line is a header with a relation between the names of two ends.</summary>
    public static bool IsHeaded(TextHead head) => head.Lines is [var first, ..]
        && first.Text.Split('\t') is [var one, _, var other, ..] && ColumnNames.NamesEnds([one, other]);

    public override int Read(Span<byte> buffer)
    {
        ReadOnlySpan<byte> text = FoundVertices ? [] : source.Peek(Window);
        int count = Math.Min(buffer.Length, Math.Min(text.Length, Window / 2));
        for (int at = 0; text[at..count].IndexOf((byte)'\n') is >= 0 and int length;)
        {
            at += length + 1;
            if (StartsVertices(text[at..]))
            {
                (count, FoundVertices) = (at, true);
            }
        }

        text[..count].CopyTo(buffer);
        source.Skip(count);

        // The checksums of a container come at its end.
        if (FoundVertices)
        {
            source.CopyTo(Null);
        }

        return count;
    }

    private static bool StartsVertices(ReadOnlySpan<byte> text) => text is [(byte)'\n' or (byte)'\r', ..]
        && text.TrimStart("\r\n"u8) is var next && LineChunk.LengthOfFirstLine(next) is > 0 and int length
        && LegacyText.Decode(next[..length]).Split('\t') is [var first, _, ..]
        && Starts.Contains(ColumnNames.KeyOf(first));
}
