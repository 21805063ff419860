using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using QCStream.Ingest.Ids;
using QCStream.Ingest.Messages;
using QCStream.Ingest.Reading;
using QCStream.Ingest.Streams;
using QCStream.Ingest.Tables;

namespace QCStream.Ingest.Formats;

/// <summary>
/// Streams the elements of an XML document. A DTD is ignored, so no entity is ever expanded and nothing is fetched.
/// Names are matched without their namespaces, which writers often get wrong.
/// </summary>
internal sealed partial class XmlElements
{
    private readonly XmlReader reader;
    private readonly Metered input;
    private readonly GraphElements graph;
    private readonly char[] piece = new char[1024];

    private XmlElements(XmlReader reader, Metered input, GraphElements graph) =>
        (this.reader, this.input, this.graph) = (reader, input, graph);

    public string Name => reader.LocalName;

    public long Line => ((IXmlLineInfo)reader).LineNumber;

    public string? this[string attribute] => reader.GetAttribute(attribute);

    /// <summary>Null for an element that closes itself.</summary>
    private int? OpenDepth => reader.IsEmptyElement ? null : reader.Depth;

    public static bool HasRoot(TextHead head, string root) =>
        head.Start.AsSpan().TrimStart().StartsWith('<') && Root().Match(head.Start).Groups["name"].Value == root;

    /// <param name="read">Is called at the root element.</param>
    public static void Read(TextHead head, ReadContext context, string root, Action<XmlElements, GraphElements> read)
    {
        var graph = new GraphElements(head.Name, context);
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Ignore,
            XmlResolver = null,
            IgnoreComments = true,
            IgnoreProcessingInstructions = true,
        };
        Encoding encoding = EncodingOf(head, context.Options);
        try
        {
            using var input = new Metered(head.Source);
            using var text = new StreamReader(input, encoding, detectEncodingFromByteOrderMarks: false, 64 << 10);
            using var reader = XmlReader.Create(text, settings);
            var xml = new XmlElements(reader, input, graph);
            reader.MoveToContent();
            if (xml.Name != root)
            {
                throw graph.Error(xml.Line, $"the root element is not <{root}>. Check --format.");
            }

            read(xml, graph);
            while (xml.Advance())
            {
                // Whatever follows the root is an error, such as a second document.
            }
        }
        catch (XmlException error)
        {
            // The message may quote a name of any length.
            string cause = Faults.Printable(error.Message[..Math.Min(error.Message.Length, 160)]).TrimEnd('.');
            throw graph.Error(
                Math.Max(1, error.LineNumber), $"the XML is cut short or malformed: {cause}. Export it again.");
        }
        catch (DecoderFallbackException)
        {
            throw Faults.In(head.Name, $"the text is not valid {encoding.WebName}. Name another with --encoding.");
        }

        graph.Finish();
    }

    /// <summary>
    /// Stops at each element within the current one, but for those that the caller has read meanwhile.
    /// </summary>
    public IEnumerable<string> Descendants()
    {
        for (int? depth = OpenDepth; AdvanceWithin(depth);)
        {
            if (reader.NodeType == XmlNodeType.Element)
            {
                yield return Name;
            }
        }
    }

    /// <summary>The text within the current element, cut where it is too long for an id.</summary>
    public string Text()
    {
        var text = new StringBuilder();
        for (int? depth = OpenDepth; AdvanceWithin(depth);)
        {
            for (int count; reader.HasValue && text.Length <= IdKey.MaxLabel
                && (count = reader.ReadValueChunk(piece, 0, piece.Length)) > 0;)
            {
                text.Append(piece, 0, count);
            }
        }

        return text.ToString().Trim();
    }

    /// <summary>Text in UTF-16, UTF-32 or the code page of the options has already become UTF-8.</summary>
    private static Encoding EncodingOf(TextHead head, ReadOptions options)
    {
        string declared = Declaration().Match(head.Start).Groups["name"].Value;
        bool isUtf8 = options.Encoding is not null || declared == ""
            || declared.StartsWith("utf", StringComparison.OrdinalIgnoreCase);
        try
        {
            return isUtf8
                ? new UTF8Encoding(false, true)
                : ReadOptionText.EncodingOf(options with { Encoding = declared })!;
        }
        catch (InputException)
        {
            throw Faults.At(head.Name, 1, $"the encoding {Faults.Quote(declared)} is unknown. Pass --encoding.");
        }
    }

    private bool AdvanceWithin(int? depth) => depth is not null && Advance() && reader.Depth > depth;

    private bool Advance()
    {
        input.Restart();
        bool more = reader.Read();
        graph.CheckDepth(Line, reader.Depth);
        return more;
    }

    [GeneratedRegex(
        @"\A(?>\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(\[.*?\]\s*)?>)*<([\w.-]+:)?(?<name>\w+)",
        RegexOptions.Singleline | RegexOptions.ExplicitCapture)]
    private static partial Regex Root();

    [GeneratedRegex("""\A<\?xml[^>]*?encoding\s*=\s*["'](?<name>[\w.:-]+)""", RegexOptions.ExplicitCapture)]
    private static partial Regex Declaration();

    /// <summary>The reader holds a whole tag in memory, so one that never ends must be stopped from outside.</summary>
    private sealed class Metered(ByteSource source) : ReadOnlyStream
    {
        /// <summary>Room for a picture in a drawing.</summary>
        private const int MostPerNode = 16 << 20;

        private long start;

        public void Restart() => start = source.Consumed;

        public override int Read(Span<byte> buffer) => source.Consumed - start <= MostPerNode
            ? source.Read(buffer)
            : throw Faults.In(source.Name, $"a tag or text passes the limit of {MostPerNode >> 20} MiB. Remove it.");
    }
}
