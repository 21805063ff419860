using System.Text;
using QCStream.Ingest.Literals;
using QCStream.Ingest.Messages;
using QCStream.Ingest.Streams;
using QCStream.Ingest.Text;

namespace QCStream.Ingest.Tables;

/// <summary>A line near the start of a text, without its line end.</summary>
/// <param name="Start">Where it starts in the head.</param>
/// <param name="End">Where the next line starts.</param>
internal sealed record HeadLine(byte[] Bytes, long Number, int Start, int End)
{
    /// <summary>Without surrounding blanks.</summary>
    public string Text => field ??= LegacyText.Decode(Fields.Trim(Bytes));

    public string[] Words => field ??= Text.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Announces that the line is skipped.</summary>
    public string TitleNotice => $"skipped line {Number}, {Faults.Quote(Text)}, as a title.";

    /// <summary>The words behind any comment marks, if they are all plain numbers from 0.</summary>
    public long[]? Numbers()
    {
        string[] words = Text.TrimStart('%', '#').Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        return words.Length > 0 && words.All(word => word.All(char.IsAsciiDigit))
            ? [.. words.Select(word => long.TryParse(word, out long number) ? number : long.MaxValue)]
            : null;
    }
}

/// <summary>
/// The first lines of a text, from which its format and layout are told before any of it is consumed.
/// </summary>
internal sealed class TextHead
{
    public const int MostLines = 300, MostBytes = 16 << 20;
    private const int EnoughLines = 100, FirstBytes = 32 << 10;

    private TableTop? top;

    public TextHead(ByteSource source, long firstLine = 1)
    {
        Source = source;
        ReadOnlySpan<byte> start = source.Peek(FirstBytes);
        Start = Encoding.Latin1.GetString(start[..Math.Min(start.Length, FirstBytes)]);
        for (int bytes = FirstBytes; bytes <= MostBytes; bytes *= 2)
        {
            ReadOnlySpan<byte> text = source.Peek(bytes + 1);
            int unfinished = Scan(text[..Math.Min(bytes, text.Length)], firstLine, isWhole: text.Length <= bytes);
            if (IsWhole || Lines.Count >= EnoughLines || unfinished > LineChunk.MaxLine
                || (bytes > LineChunk.MaxLine && Lines.Count > 1))
            {
                break;
            }
        }
    }

    public ByteSource Source { get; }

    public string Name => Source.Name;

    /// <summary>The lines that are neither blank nor comments.</summary>
    public List<HeadLine> Lines { get; } = [];

    /// <summary>The comments before the first of those.</summary>
    public List<HeadLine> Comments { get; } = [];

    /// <summary>The first comments among those.</summary>
    public List<HeadLine> InnerComments { get; } = [];

    /// <summary>Whether no line follows those listed.</summary>
    public bool IsWhole { get; private set; }

    /// <summary>The first bytes, one a character, for formats that need no line ends.</summary>
    public string Start { get; }

    public Choice<TableSample> Separator { get => field ??= SeparatorSigns.Choose(this); set; }

    /// <summary>The lines, split as those of a table.</summary>
    public TableSample Table => Separator.Best.Value;

    public TableTop Top(ReadOptions options) => top ??= new TableTop(this, options);

    public bool HasEnding(params ReadOnlySpan<string> endings) =>
        endings.Contains(Path.GetExtension(Source.FileName).ToLowerInvariant());

    /// <summary>Consumes the text up to a line, and returns its number.</summary>
    public long SkipTo(HeadLine line)
    {
        Source.Skip(line.Start);
        return line.Number;
    }

    /// <summary>Consumes the text through a line, and returns the number of the next.</summary>
    public long SkipThrough(HeadLine line)
    {
        Source.Skip(line.End);
        return line.Number + 1;
    }

    /// <summary>Returns the length of the unfinished line at the end.</summary>
    private int Scan(ReadOnlySpan<byte> text, long number, bool isWhole)
    {
        Lines.Clear();
        Comments.Clear();
        InnerComments.Clear();
        int start = 0;
        for (; start < text.Length && Lines.Count < MostLines; number++)
        {
            int length = LineChunk.LengthOfFirstLine(text[start..]);
            if (length < 0 && !isWhole)
            {
                break;
            }

            int end = length < 0 ? text.Length : start + length;
            ReadOnlySpan<byte> line = text[start..end].TrimEnd("\r\n"u8), content = Fields.Trim(line);
            if (line.Contains((byte)0))
            {
                throw Faults.At(Name, number, Faults.NotText);
            }

            bool isComment = Fields.IsComment(content);
            if (!content.IsEmpty && (!isComment || Lines.Count == 0))
            {
                if (Comments.Count == MostLines)
                {
                    Comments.RemoveAt(MostLines / 2);
                }

                (isComment ? Comments : Lines).Add(new HeadLine(line.ToArray(), number, start, end));
            }
            else if (isComment && InnerComments.Count < MostLines)
            {
                InnerComments.Add(new HeadLine(line.ToArray(), number, start, end));
            }

            start = end;
        }

        IsWhole = isWhole && start == text.Length;
        return text.Length - start;
    }
}
