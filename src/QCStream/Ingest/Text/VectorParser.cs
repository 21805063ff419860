using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using QCStream.Ingest.Building;
using QCStream.Ingest.Ids;
using QCStream.Ingest.Literals;
using QCStream.Ingest.Reading;
using QCStream.Runtime;

namespace QCStream.Ingest.Text;

/// <summary>
/// Reads the lines of an edge list by the quickest of three ways that fits each: two integers at its start
/// (<see cref="IntegerLines"/>); plain fields in any columns, with any ids and weights; or the <see
/// cref="CarefulParser"/>.
/// </summary>
internal sealed class VectorParser
{
    private const byte Separates = 1, EndsLine = 2, MayBeTrimmed = 4, MayStartComment = 8;

    private readonly LineLayout layout;
    private readonly EdgeSink sink;
    private readonly CarefulParser careful;
    private readonly RowFilter? filter;
    private readonly bool hasWeights, pinsIntegers, hasSides;
    private readonly IntegerLines? integers;
    private readonly MatchingLines? matching;
    private readonly byte[] classes = new byte[256];
    private readonly byte[]? headerName;
    private readonly int lastColumn;

    /// <summary>Bytes up to this one end a plain field.</summary>
    private readonly byte lastStop;

    /// <summary>That of the chunk in hand.</summary>
    private RawSpan<byte> text;

    public VectorParser(LineLayout layout, ReadContext context, EdgeSink sink, RowFilter? filter = null)
    {
        (this.layout, this.sink, this.filter) = (layout, sink, filter);
        careful = new CarefulParser(layout, context, sink, filter);
        headerName = layout.Header?.Source;
        hasWeights = context.Options.MinWeight is not null;
        pinsIntegers = context.Options.Ids == IdType.Integers;
        var (source, target, weight) = layout.Columns;
        lastColumn = Math.Max(Math.Max(source, target), hasWeights ? weight : 0);
        hasSides = layout.Indices?.AreSides ?? context.Options.Bipartite;
        bool startsWithIds = !hasWeights && lastColumn == (layout.Tag == 0 ? 1 : 2);
        integers = startsWithIds && !hasSides && filter is null or { Fault: null, ExcludesAll: false }
            ? new IntegerLines(layout, sink)
            : null;
        lastColumn = Math.Max(lastColumn, filter?.LastColumn ?? 0);
        bool isSpaced = layout.Separator == Fields.Blanks;
        lastStop = isSpaced || (layout.Separator == '\t' && layout.IsNumeric) ? (byte)' ' : (byte)(' ' - 1);
        matching = integers is null || filter is null ? null : new(filter, layout.Separator, lastStop, integers);
        classes[' '] = classes[0xC2] = classes[0xA0] = classes[0xEF] = MayBeTrimmed;
        classes['#'] = classes['%'] = MayStartComment;
        classes['\n'] = classes['\r'] = EndsLine;
        classes[isSpaced ? '\t' : layout.Separator] |= Separates;
        classes[layout.Separator] |= Separates;
    }

    public CarefulParser Careful => careful;

    public void Parse(LineChunk chunk)
    {
        // A quote in a column that is otherwise skipped may carry the record on to the next line.
        bool hasQuotes = layout.Separator != Fields.Blanks && chunk.From(0).Contains((byte)'"');
        RawSpan<Field> fields = RawSpan.OnStack<Field>(stackalloc Field[lastColumn + 1]);
        text = chunk.Text;
        bool triesIntegers = integers is not null && !hasQuotes;
        for (int line = 0, misses = 0; line < chunk.Lines;)
        {
            int from = line, unmatched = 0;
            line = triesIntegers ? matching?.Parse(chunk, line, out unmatched) ?? integers!.Parse(chunk, line) : line;
            careful.Unmatched += unmatched;

            // The more often in a row a line is not two integers, the more lines pass before the next try.
            misses = line > from ? 0 : Math.Min(misses + 1, 8);
            line = ParseFields(chunk, line, Math.Min(chunk.Lines, line + (1 << misses)), hasQuotes, fields);
        }
    }

    private int ParseFields(LineChunk chunk, int line, int stop, bool hasQuotes, RawSpan<Field> fields)
    {
        for (ReadOnlySpan<int> ends = chunk.Ends; line < stop;)
        {
            bool isPlain = TrySplit(text, ends[line] + 1, ends[line + 1], hasQuotes, fields);
            line = isPlain && TryAdd(fields) ? line + 1 : careful.Parse(chunk, line);
        }

        return line;
    }

    /// <summary>The first control character, quote or separator. The end of the line is one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long FindStop(RawSpan<byte> text, long at, byte lastStop, byte separator)
    {
        for (; ; at += Vector256<byte>.Count)
        {
            var bytes = text.Read<Vector256<byte>>(at);
            uint stops = (Vector256.LessThanOrEqual(bytes, Vector256.Create(lastStop))
                | Vector256.Equals(bytes, Vector256.Create(separator))
                | Vector256.Equals(bytes, Vector256.Create((byte)'"'))).ExtractMostSignificantBits();
            if (stops != 0)
            {
                return at + BitOperations.TrailingZeroCount(stops);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TrySplit(RawSpan<byte> text, long at, int lineEnd, bool hasQuotes, RawSpan<Field> fields)
    {
        byte[] kinds = classes;
        byte separator = layout.Separator;
        for (int column = 0; column < fields.Length; column++, at++)
        {
            while (text[at] == ' ' || (text[at] == '\t' && separator == Fields.Blanks))
            {
                at++;
            }

            long start = at;
            if (text[at] == '"')
            {
                at = FindStop(text, ++start, (byte)(' ' - 1), (byte)'"');
                fields[column] = new Field((int)start, (int)(at - start));
                if (text[at] != '"' || text[at - 1] == '\\')
                {
                    return false;
                }

                at++;
            }
            else
            {
                at = FindStop(text, start, lastStop, separator);
                fields[column] = new Field((int)start, (int)(at - start));
            }

            if ((kinds[text[at]] & (column < lastColumn ? Separates : Separates | EndsLine)) == 0)
            {
                return false;
            }
        }

        return fields[0].Length > 0 && (kinds[text[fields[0].Start]] & (MayStartComment | MayBeTrimmed)) == 0
            && !(hasQuotes && at < lineEnd && MayRunOn(text.Span(at, (int)(lineEnd - at)), separator));
    }

    /// <summary>False if each quote in the rest of a line surely opens or closes a field there.</summary>
    private static bool MayRunOn(ReadOnlySpan<byte> rest, byte separator)
    {
        for (int quote; (quote = rest.IndexOf((byte)'"')) >= 0;)
        {
            int closing = Fields.ClosingQuote(rest[(quote + 1)..]);
            if (closing < 0 || (quote > 0 && rest[quote - 1] != separator))
            {
                return true;
            }

            rest = rest[(quote + closing + 2)..];
            if (!rest.IsEmpty && rest[0] != separator && rest[0] != '\r')
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryAdd(RawSpan<Field> fields)
    {
        if (filter is not null && Test(filter, fields) is var outcome and not Outcome.Holds)
        {
            careful.Unmatched += outcome == Outcome.Fails ? 1 : 0;
            return outcome == Outcome.Fails;
        }

        var (source, target, weight) = layout.Columns;
        if (!TryKey(fields[source], out IdKey u) || !TryKey(fields[target], out IdKey v)
            || (layout.Indices is { } range && !AreIndices(range, fields, u, v))
            || (hasSides && !(u.IsDirect && v.IsDirect)))
        {
            return false;
        }

        if (hasSides)
        {
            (u, v) = (IdKey.OfSide('r', (uint)u.Bits), IdKey.OfSide('c', (uint)v.Bits));
        }

        if (hasWeights)
        {
            if (!Digits.TryReadReal(TextOf(fields[weight]), out double value))
            {
                return false;
            }

            if (!sink.Admits(value))
            {
                careful.Skipped++;
                return true;
            }
        }

        sink.Add(u, v);
        return true;
    }

    /// <summary>What is incomparable here is left to the careful parser.</summary>
    private Outcome Test(RowFilter rows, RawSpan<Field> fields)
    {
        Outcome row = rows.ExcludesAll ? Outcome.Fails : Outcome.Holds;
        foreach (var (column, condition) in rows.Tests)
        {
            Outcome outcome = Fields.Test(condition, text, fields[column].Start, fields[column].Length);
            row = (Outcome)Math.Min((int)row, (int)outcome);
        }

        return rows.Fault is null ? row : Outcome.Incomparable;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryKey(Field field, out IdKey key)
    {
        if ((uint)(field.Length - 1) >= IdKey.MaxLabel)
        {
            key = default;
            return false;
        }

        key = IdKey.Of(text, field.Start, field.Length);
        return key.IsInteger || !IsDoubtful(field);
    }

    private bool AreIndices(IndexRange range, RawSpan<Field> fields, in IdKey u, in IdKey v) =>
        u.IsDirect && v.IsDirect && Math.Min(u.Bits, v.Bits) >= (ulong)range.First
        && u.Bits <= (ulong)range.LastSource && v.Bits <= (ulong)range.LastTarget
        && (layout.Tag == 0
            || (fields[0].Length == 1 && text[fields[0].Start] == layout.Tag && text[fields[0].Start + 1] != '"'));

    /// <summary>Whether a label may need trimming, be an error or belong to a repeated header.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsDoubtful(Field label) =>
        ((classes[text[label.Start]] | classes[text[label.Start + label.Length - 1]]) & MayBeTrimmed) != 0
        || (label.Length <= 4 && Digits.IsMissingValue(TextOf(label)))
        || (pinsIntegers && !Digits.TryReadInteger(TextOf(label), padded: true, out _))
        || (headerName is not null && TextOf(label).SequenceEqual(headerName));

    private ReadOnlySpan<byte> TextOf(Field field) => text.Span(field.Start, field.Length);

    private readonly record struct Field(int Start, int Length);
}
