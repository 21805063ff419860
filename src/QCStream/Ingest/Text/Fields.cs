using System.Buffers;
using System.Runtime.CompilerServices;
using QCStream.Ingest.Literals;
using QCStream.Runtime;

namespace QCStream.Ingest.Text;

/// <summary>The careful splitter: the fields of one record, unquoted and trimmed.</summary>
internal sealed class Fields
{
    /// <summary>The separator that stands for any run of spaces and tabs.</summary>
    public const byte Blanks = (byte)' ';

    /// <summary>The separator that Hive writes, and that <see cref="ReplaceDoubleColons"/> leaves.</summary>
    public const byte ControlA = 1;

    private readonly ArrayBufferWriter<byte> bytes = new();
    private readonly List<int> ends = [0];

    public int Count => ends.Count - 1;

    public bool AreAllEmpty => bytes.WrittenCount == 0;

    /// <summary>The first field whose opening quote is never closed, or −1. It is kept as written.</summary>
    public int Unclosed { get; private set; }

    public ReadOnlySpan<byte> this[int field] => bytes.WrittenSpan[ends[field]..ends[field + 1]];

    public static bool IsComment(ReadOnlySpan<byte> trimmed) => trimmed is [(byte)'#' or (byte)'%', ..]
        && !trimmed.StartsWith("#N/A"u8);

    /// <summary>
    /// Takes off blanks, no-break spaces, the byte-order marks of joined files and the end mark of DOS.
    /// </summary>
    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> text)
    {
        while (true)
        {
            switch (text)
            {
                case [(byte)' ' or (byte)'\t' or 0x0C or 0x1A, ..]: text = text[1..]; break;
                case [.., (byte)' ' or (byte)'\t' or 0x1A]: text = text[..^1]; break;
                case [0xC2, 0xA0, ..]: text = text[2..]; break;
                case [.., 0xC2, 0xA0]: text = text[..^2]; break;
                case [0xEF, 0xBB, 0xBF, ..]: text = text[3..]; break;
                default: return text;
            }
        }
    }

    /// <summary>Tests a field where it stands in a chunk. One that may need trimming counts as incomparable.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Outcome Test(Condition condition, RawSpan<byte> text, long start, int length) =>
        Digits.TryReadPlain(text, start, length, out long number) ? condition.Test(number)
        : Trim(text.Span(start, length)).Length < length ? Outcome.Incomparable
        : condition.Test(text.Span(start, length));

    /// <summary>Turns MovieLens's <c>::</c> into a separator of one byte, and a blank that is trimmed.</summary>
    public static void ReplaceDoubleColons(Span<byte> text)
    {
        for (int at; (at = text.IndexOf("::"u8)) >= 0; text = text[(at + 2)..])
        {
            (text[at], text[at + 1]) = (ControlA, (byte)' ');
        }
    }

    /// <summary>The place of the first quote that is not doubled, or −1.</summary>
    public static int ClosingQuote(ReadOnlySpan<byte> text)
    {
        for (int at = 0, next; (next = text[at..].IndexOf((byte)'"')) >= 0; at += next + 2)
        {
            if (!text[(at + next + 1)..].StartsWith((byte)'"'))
            {
                return at + next;
            }
        }

        return -1;
    }

    /// <summary>Splits the record that the text starts with, and returns its length without the line end.</summary>
    public int Split(ReadOnlySpan<byte> text, byte separator)
    {
        bytes.ResetWrittenCount();
        ends.RemoveRange(1, Count);
        Unclosed = -1;
        int at = text is [0xEF, 0xBB, 0xBF, ..] ? 3 : 0;
        ReadOnlySpan<byte> stops = [separator, separator == Blanks ? (byte)'\t' : separator, (byte)'\r', (byte)'\n'];
        for (int lineEnd = -1; ; at++)
        {
            while (at < text.Length && (text[at] == ' ' || (text[at] == '\t' && separator != '\t')))
            {
                at++;
            }

            bool isQuoted = text[at..].StartsWith((byte)'"');
            if (isQuoted && lineEnd < at)
            {
                lineEnd = text[at..].IndexOfAny((byte)'\r', (byte)'\n') is >= 0 and int end ? at + end : text.Length;
            }

            int length = isQuoted ? TakeQuoted(text[at..], lineEnd - at, stops) : -1;
            if (length < 0)
            {
                length = text[at..].IndexOfAny(stops) is >= 0 and int stop ? stop : text.Length - at;
                bytes.Write(Trim(text.Slice(at, length)));
            }

            if (separator != Blanks || bytes.WrittenCount > ends[^1] || isQuoted)
            {
                ends.Add(bytes.WrittenCount);
            }

            at += length;
            if (at == text.Length || text[at] is (byte)'\r' or (byte)'\n')
            {
                return at;
            }
        }
    }

    public string[] ToStrings() => [.. Enumerable.Range(0, Count).Select(field => LegacyText.Decode(this[field]))];

    /// <summary>
    /// Returns the length of the field, or −1 if its quotes do not enclose it and are thus part of it.
    /// </summary>
    private int TakeQuoted(ReadOnlySpan<byte> text, int line, ReadOnlySpan<byte> stops)
    {
        if (TakeEscaped(text[..line], stops) is >= 0 and int length)
        {
            return length;
        }

        int closing = 1 + ClosingQuote(text[1..(stops[0] == Blanks ? line : text.Length)]);
        int after = EndOfQuoted(text, closing, stops);
        if (closing == 0 || after < 0)
        {
            Unclosed = Unclosed < 0 && (closing == 0 || closing > line) ? Count : Unclosed;
            return -1;
        }

        ReadOnlySpan<byte> rest = text[1..closing];
        for (int quote; (quote = rest.IndexOf((byte)'"')) >= 0; rest = rest[(quote + 2)..])
        {
            bytes.Write(rest[..(quote + 1)]);
        }

        bytes.Write(rest);
        return after;
    }

    /// <summary>
    /// Takes a field in which a backslash escapes the quotes, as Spark and R write them. Returns −1 for any other,
    /// such as <c>"C:\dir\"</c>, which is not closed when it is read that way.
    /// </summary>
    private int TakeEscaped(ReadOnlySpan<byte> line, ReadOnlySpan<byte> stops)
    {
        if (line[line[1..].IndexOf((byte)'"') is >= 0 and int first ? first : 0] != '\\')
        {
            return -1;
        }

        int closing = 1;
        bool hasQuote = false;
        for (; closing < line.Length && line[closing] != '"'; closing += line[closing] == '\\' ? 2 : 1)
        {
            hasQuote |= line[closing..].StartsWith("\\\""u8);
        }

        int after = hasQuote && closing < line.Length ? EndOfQuoted(line, closing, stops) : -1;
        for (int at = 1; after >= 0 && at < closing; at++)
        {
            at += line[at] == '\\' && line[at + 1] is (byte)'"' or (byte)'\\' ? 1 : 0;
            bytes.Write(line.Slice(at, 1));
        }

        return after;
    }

    /// <summary>Where the field ends that a quote closes, or −1 if more of it follows.</summary>
    private static int EndOfQuoted(ReadOnlySpan<byte> text, int closing, ReadOnlySpan<byte> stops)
    {
        int after = closing + 1;
        while (stops[0] != Blanks && after < text.Length && text[after] == ' ')
        {
            after++;
        }

        return after == text.Length || stops.Contains(text[after]) ? after : -1;
    }
}
