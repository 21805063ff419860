using System.Buffers;
using System.Net;
using QCStream.Ingest.Literals;
using QCStream.Ingest.Messages;
using QCStream.Ingest.Streams;
using QCStream.Ingest.Text;

namespace QCStream.Ingest.Formats;

/// <summary>Streams the words, strings and brackets of GML.</summary>
internal sealed class GmlTokens(ByteSource source)
{
    private readonly ArrayBufferWriter<byte> token = new();
    private int next = ' ';

    public enum Kind
    {
        End,
        Open,
        Close,
        Word,
        String,
    }

    public long Line { get; private set; } = 1;

    /// <summary>The last word or string, as written.</summary>
    public ReadOnlySpan<byte> Bytes => token.WrittenSpan;

    /// <summary>The same with entities such as <c>&amp;quot;</c> decoded.</summary>
    public string Text => WebUtility.HtmlDecode(LegacyText.Decode(Bytes));

    public Kind Next()
    {
        token.ResetWrittenCount();
        for (bool inComment = false; IsBlank(next) || next == '#' || (inComment && next >= 0); Advance())
        {
            inComment = next == '#' || (inComment && next is not ('\n' or '\r'));
        }

        Kind kind = next switch
        {
            < 0 => Kind.End,
            '[' => Kind.Open,
            ']' => Kind.Close,
            '"' => Kind.String,
            _ => Kind.Word,
        };
        if (kind != Kind.Word)
        {
            Advance();
        }

        while (kind == Kind.Word ? !EndsWord(next) : kind == Kind.String && next != '"')
        {
            if (next <= 0 || token.WrittenCount == LineChunk.MaxLine)
            {
                throw Faults.At(source.Name, Line, next == 0 ? Faults.NotText
                    : "a string is never closed, or passes the limit of 1 MiB. Check whether the file is cut short.");
            }

            token.Write([(byte)next]);
            Advance();
        }

        if (kind == Kind.String)
        {
            Advance();
        }

        return kind;
    }

    private static bool IsBlank(int sign) => sign is > 0 and <= ' ';

    private static bool EndsWord(int sign) => IsBlank(sign) || sign is < 0 or '[' or ']' or '"';

    private void Advance()
    {
        int last = next;
        next = source.ReadByte();
        Line += last == '\n' || (last == '\r' && next != '\n') ? 1 : 0;
    }
}
