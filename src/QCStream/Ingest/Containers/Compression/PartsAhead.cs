using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using QCStream.Ingest.Streams;
using QCStream.Runtime;

namespace QCStream.Ingest.Containers.Compression;

/// <summary>
/// Decompresses the next few part files side by side, each into memory, while the parts are parsed one after the
/// other. So headers, notices and errors come in the same order as on one thread.
/// </summary>
internal sealed class PartsAhead : IDisposable
{
    /// <summary>A huge page.</summary>
    private const int BlockSize = 2 << 20;

    /// <summary>A smaller file is unpacked sooner than its thread and its block are set up.</summary>
    private const long WorthAThread = 32 << 10;

    /// <summary>What a decompressor may need for its window.</summary>
    private const long MemoryPerLane = 128 << 20;

    private readonly IReadOnlyList<string> paths;
    private readonly Lanes each;
    private readonly int lanes, blocksPerPart;
    private readonly Dictionary<int, Part?> started = [];
    private readonly ConcurrentStack<NativeArray<byte>> spare = [];

    public PartsAhead(IReadOnlyList<string> paths, Workspace workspace)
    {
        this.paths = paths;

        // The edge log takes half of what is free.
        long memory = workspace.Available / 4;
        int all = Lanes.All(workspace).Count;
        lanes = (int)Math.Clamp(memory / MemoryPerLane, 1, Math.Min(all, paths.Count));
        each = new Lanes(workspace, Math.Max(1, all / lanes));
        blocksPerPart = (int)Math.Clamp(memory / lanes / BlockSize, 2, int.MaxValue);
    }

    /// <summary>The unpacked bytes of a part, to be disposed of; or null, if the caller must open it.</summary>
    public DecodingStream? Take(int index)
    {
        for (int next = index; lanes > 1 && next < Math.Min(paths.Count, index + lanes); next++)
        {
            if (!started.ContainsKey(next))
            {
                started[next] = TryStart(paths[next]);
            }
        }

        started.Remove(index, out Part? part);
        return part;
    }

    public void Dispose()
    {
        foreach (IDisposable? owned in started.Values.Concat<IDisposable?>(Drained()))
        {
            owned?.Dispose();
        }
    }

    /// <summary>Enumerated late, when the parts have given their blocks back.</summary>
    private IEnumerable<NativeArray<byte>> Drained()
    {
        while (spare.TryPop(out var block))
        {
            yield return block;
        }
    }

    private Part? TryStart(string path)
    {
        FileStream? file = null;
        try
        {
            file = InputFiles.LengthOf(path) > WorthAThread ? InputFiles.Open(path) : null;
            var source = new ByteSource(file ?? Stream.Null, InputFiles.NameOf(path), path);
            if (CompressedStream.Recognise(source.Peek(CompressedStream.MagicLength)) is { } decompress)
            {
                return new Part(this, file!, decompress(source, each), source.Name);
            }
        }
        catch (Exception error) when (error is InputException or IOException)
        {
            // The error recurs, and is reported, when the caller opens this part.
        }

        file?.Dispose();
        return null;
    }

    private sealed class Part : DecodingStream
    {
        private readonly PartsAhead owner;
        private readonly BlockingCollection<(NativeArray<byte>? Block, int Length)> filled;
        private readonly Thread feeder;
        private (NativeArray<byte>? Block, int Length) current;
        private int used;
        private ExceptionDispatchInfo? failure;
        private volatile bool stopped;

        public Part(PartsAhead owner, FileStream file, DecodingStream unpacked, string name)
            : base(name)
        {
            this.owner = owner;
            filled = new(owner.blocksPerPart);
            feeder = new Thread(() => Feed(file, unpacked)) { IsBackground = true, Name = "qcstream unpack" };
            feeder.Start();
        }

        protected override int Decode(Span<byte> buffer)
        {
            while (used == current.Length)
            {
                if (!TryAdvance())
                {
                    failure?.Throw();
                    return 0;
                }
            }

            int count = Math.Min(buffer.Length, current.Length - used);
            current.Block!.Slice(used, count).CopyTo(buffer);
            used += count;
            return count;
        }

        protected override void Dispose(bool disposing)
        {
            for (stopped = true; TryAdvance();)
            {
                // Taking its blocks lets the feeder see that it is stopped.
            }

            feeder.Join();
            filled.Dispose();
            base.Dispose(disposing);
        }

        private bool TryAdvance()
        {
            if (current.Block is not null)
            {
                owner.spare.Push(current.Block);
            }

            used = 0;
            return filled.TryTake(out current, Timeout.Infinite);
        }

        private void Feed(FileStream file, DecodingStream unpacked)
        {
            NativeArray<byte>? block = null;
            try
            {
                for (int length = BlockSize; length == BlockSize && !stopped; block = null)
                {
                    block = owner.spare.TryPop(out block) ? block : owner.each.Workspace.Allocate<byte>(BlockSize);
                    length = unpacked.ReadAtLeast(block.Span, BlockSize, throwOnEndOfStream: false);
                    filled.Add((block, length));
                }
            }
            catch (Exception error)
            {
                block?.Dispose();
                failure = ExceptionDispatchInfo.Capture(error);
            }

            unpacked.Dispose();
            file.Dispose();
            filled.CompleteAdding();
        }
    }
}
