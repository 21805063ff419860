using QCStream.Ingest.Messages;
using QCStream.Ingest.Streams;
using ZstdSharp;
using ZstdSharp.Unsafe;

namespace QCStream.Ingest.Containers.Compression;

/// <summary>Zstandard, frame by frame, through the library's streaming calls, which tell where a frame ends.</summary>
internal sealed unsafe class ZstdStream(ByteSource source) : CompressedStream(source)
{
    private ZSTD_DCtx_s* decoder = Methods.ZSTD_createDCtx();
    private bool frameEnded;

    /// <summary>A frame of data, or a skippable one.</summary>
    public static bool Starts(ReadOnlySpan<byte> bytes) =>
        bytes is [0x28, 0xB5, 0x2F, 0xFD, ..] or [>= 0x50 and <= 0x5F, 0x2A, 0x4D, 0x18, ..];

    protected override bool IsMember(ReadOnlySpan<byte> start) => Starts(start);

    protected override void OpenMember() => frameEnded = false;

    protected override int ReadMember(Span<byte> buffer)
    {
        int count = 0;
        while (count == 0 && !frameEnded)
        {
            ReadOnlySpan<byte> next = Source.Peek(1);
            fixed (byte* from = next, to = buffer)
            {
                var input = new ZSTD_inBuffer_s { src = from, size = (nuint)next.Length };
                var output = new ZSTD_outBuffer_s { dst = to, size = (nuint)buffer.Length };
                frameEnded = Methods.ZSTD_decompressStream(decoder, &output, &input).EnsureZstdSuccess() == 0;
                Source.Skip((int)input.pos);
                count = (int)output.pos;
            }

            if (next.IsEmpty && count == 0 && !frameEnded)
            {
                throw new FormatException("the zstd stream is incomplete");
            }
        }

        return count;
    }

    protected override InputException Explain(string source, Exception error) =>
        error is ZstdException { Code: ZSTD_ErrorCode.ZSTD_error_frameParameter_windowTooLarge }
            ? Faults.In(source, "its zstd window is larger than 128 MiB. Pipe it in from 'zstd -dc --long=31'.")
            : base.Explain(source, error);

    protected override void Dispose(bool disposing)
    {
        Methods.ZSTD_freeDCtx(decoder);
        decoder = null;
        base.Dispose(disposing);
    }
}
