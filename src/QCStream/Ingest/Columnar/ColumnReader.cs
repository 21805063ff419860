using System.Runtime.CompilerServices;
using QCStream.Ingest.Streams;
using QCStream.Runtime;

namespace QCStream.Ingest.Columnar;

/// <summary>
/// The values of one column as they are stored, row by row. It holds one page and the dictionary, however large the
/// row group is.
/// </summary>
internal sealed class ColumnReader(ParquetFile file, ParquetField field, Workspace workspace) : IDisposable
{
    private readonly PageReader pages = new(file.Stream, workspace);
    private readonly ByteBuffer dictionary = new(workspace);
    private readonly (bool IsWord, int Width) stored = (field.IsWord, field.Width);
    private NativeArray<int>? starts;
    private ColumnChunk chunk;
    private HybridWords? levels, indices;
    private WordDecoder? words;
    private BytesDecoder? arrays;
    private long nextPage, rowsOpened;
    private int group = -1, leftInPage, entries;

    public ParquetField Field { get; } = field;

    /// <summary>Moves to a row of a row group. Within a group it can only move on.</summary>
    public void Seek(int toGroup, long row)
    {
        if (toGroup != group)
        {
            chunk = file.ChunkOf(toGroup, Field);
            (group, nextPage, rowsOpened, leftInPage, entries) = (toGroup, chunk.Start, 0, 0, 0);
        }

        if (row >= rowsOpened)
        {
            OpenPage(row);
        }

        while (rowsOpened - leftInPage < row)
        {
            TryNext(out _, out _);
        }
    }

    /// <summary>False for a null. The value is a word or bytes, as the field says, and lasts until the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryNext(out long word, out ReadOnlySpan<byte> bytes)
    {
        if (leftInPage == 0)
        {
            OpenPage(rowsOpened);
        }

        leftInPage--;
        word = 0;
        bytes = default;
        if (levels is not null && levels.Next() is not 1 and long level)
        {
            return level == 0 ? false : throw new FormatException("a page has impossible levels");
        }

        if (words is not null)
        {
            word = words.Next();
        }
        else
        {
            bytes = indices is null ? arrays!.Next() : Entry(indices.Next());
            word = stored.IsWord ? PlainWords.Read(bytes) : 0;
        }

        return true;
    }

    public void Dispose()
    {
        pages.Dispose();
        dictionary.Dispose();
        starts?.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<byte> Entry(long index) =>
        index >= entries ? throw new FormatException("an index lies outside its dictionary")
        : stored.Width > 0 ? dictionary.Span.Slice((int)index * stored.Width, stored.Width)
        : dictionary.Span[(starts![index] + sizeof(int))..starts[index + 1]];

    /// <summary>Passes over the pages before the one that holds a row.</summary>
    private void OpenPage(long row)
    {
        PageHeader page;
        do
        {
            page = PageHeader.Read(file.Stream, nextPage);
            (nextPage, rowsOpened) = (page.End, rowsOpened + page.Rows);
            if (page.Kind == PageKind.Dictionary)
            {
                LoadDictionary(page);
            }
        }
        while (rowsOpened <= row);
        leftInPage = rowsOpened <= chunk.Rows ? page.Rows : throw new FormatException("a column has too many values");
        var (nulls, values) = pages.Load(page, chunk.Codec, Field.IsOptional);
        (levels, indices, words, arrays) = (nulls is null ? null : new HybridWords(nulls, 1), null, null, null);

        // A page of nulls may lack even the header of its encoding.
        switch (values.Rest.IsEmpty ? PageEncoding.Plain : page.Encoding, stored.IsWord)
        {
            case (PageEncoding.Plain, _) when Field.IsBoolean:
                words = new PlainBits(values);
                break;
            case (PageEncoding.Rle, _) when Field.IsBoolean:
                values.Take(sizeof(int));
                words = new HybridWords(values, 1);
                break;
            case (PageEncoding.Plain or PageEncoding.ByteStreamSplit, _):
                values = page.Encoding == PageEncoding.ByteStreamSplit ? pages.Join(values, stored.Width) : values;
                words = stored.IsWord ? new PlainWords(values, stored.Width) : null;
                arrays = new PlainBytes(values, stored.Width);
                break;
            case (PageEncoding.PlainDictionary or PageEncoding.RleDictionary, _):
                indices = new HybridWords(values, values.Take(1)[0]);
                break;
            case (PageEncoding.DeltaBinaryPacked, true):
                words = new DeltaWords(values, page.Rows);
                break;
            case (PageEncoding.DeltaLengthByteArray, false):
                arrays = new DeltaLengthBytes(values, page.Rows);
                break;
            case (PageEncoding.DeltaByteArray, false):
                arrays = new PrefixedBytes(values, page.Rows);
                break;
            default:
                throw new NotSupportedException($"the encoding {page.Encoding} for {Field.Type}");
        }
    }

    private void LoadDictionary(PageHeader page)
    {
        ByteCursor values = page.Encoding is PageEncoding.Plain or PageEncoding.PlainDictionary
            ? pages.Load(page, chunk.Codec, hasLevels: false).Values
            : throw new NotSupportedException($"the encoding {page.Encoding} for a dictionary");
        dictionary.Resize(0);
        dictionary.Append(values.Rest);
        entries = page.Values <= dictionary.Length / (stored.Width > 0 ? stored.Width : sizeof(int))
            ? page.Values
            : throw new FormatException("a dictionary lacks values");
        if (stored.Width == 0)
        {
            workspace.Buffer(ref starts, entries + 1L);
            var plain = new PlainBytes(values, 0);
            for (int entry = 0; entry < entries; entry++)
            {
                starts![entry + 1] = starts[entry] + sizeof(int) + plain.Next().Length;
            }
        }
    }
}
