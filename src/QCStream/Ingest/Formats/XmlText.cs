using System.Buffers;
using System.Text;
using QCStream.Ingest.Streams;

namespace QCStream.Ingest.Formats;

/// <summary>
/// The characters of an XML document, for the framework's reader. XML forbids most control characters, but networkx
/// and others copy them from their data. They pass as Unicode's 32 noncharacters, which XML allows in text, and are
/// put back in the values that are used. NUL stays an error, since it marks a damaged file.
/// </summary>
/// <param name="checkLimits">Is called before more is read: a tag that never ends must be stopped from outside.</param>
internal sealed class XmlText(ByteSource source, Encoding encoding, Action checkLimits) : TextReader
{
    private const char FirstStandIn = '\uFDD0';

    /// <summary>The reader scans an unfinished token anew after each read, so it gets much at a time.</summary>
    private const int MostPerRead = 512 << 10;

    private static readonly string Forbidden = string.Concat(
        Enumerable.Range(1, ' ' - 1).Select(code => (char)code).Except("\t\n\r").Concat("\uFFFE\uFFFF"));

    private static readonly SearchValues<char> AnyForbidden = SearchValues.Create(Forbidden);

    private readonly StreamReader text = new(source, encoding, false, 64 << 10, leaveOpen: true);
    private bool hasStandIns, hasBegun;

    public string Restore(string value) => !hasStandIns ? value : string.Concat(value.Select(
        sign => (uint)(sign - FirstStandIn) < Forbidden.Length ? Forbidden[sign - FirstStandIn] : sign));

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        checkLimits();
        Span<char> read = buffer[..text.ReadBlock(buffer[..Math.Min(buffer.Length, MostPerRead)])], rest = read;

        // The reader knows only XML 1.0. Writers choose 1.1 because it allows references to control characters.
        if (!hasBegun && read.StartsWith("<?xml version=") && read[14..] is [_, '1', '.', '1', ..])
        {
            read[17] = '0';
        }

        hasBegun = true;
        for (int at; (at = rest.IndexOfAny(AnyForbidden)) >= 0; rest = rest[at..])
        {
            rest[at] = (char)(FirstStandIn + Forbidden.IndexOf(rest[at]));
            hasStandIns = true;
        }

        return read.Length;
    }

    protected override void Dispose(bool disposing)
    {
        text.Dispose();
        base.Dispose(disposing);
    }
}
