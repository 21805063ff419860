using QCStream.Ingest.Streams;
using QCStream.Runtime;

namespace QCStream.Ingest.Containers.Compression;

/// <summary>
/// Undoes the Burrows-Wheeler transform and the runs of a bzip2 block. The text is one chain of links, each a cache
/// miss, so many stretches of it are followed at once and put in order afterwards.
/// </summary>
internal sealed class Bzip2Text(Workspace workspace) : IDisposable
{
    /// <summary>As many misses as a core can wait for; and a stretch starts at one place in this many.</summary>
    private const int Walkers = 16, Spacing = 1024;

    /// <summary>The byte of each walker at each step.</summary>
    private readonly ByteBuffer trail = new(workspace);

    /// <param name="block">The last column of the sorted rotations, which is overwritten.</param>
    public void Restore(Span<uint> block, int origin, ByteBuffer unpacked)
    {
        Link(block);
        int start = (int)(block[origin] >> 8);
        Stretch[] stretches = Walk(block, start % Spacing);
        unpacked.Resize(block.Length);
        Span<byte> text = unpacked.Span, bytes = trail.Span;
        int length = 0, equal = 0, previous = -1;
        for (int left = block.Length, next = start / Spacing; left > 0; next = stretches[next].Next)
        {
            for (int at = stretches[next].First, last = stretches[next].Last; at <= last && left > 0; at += Walkers)
            {
                byte value = bytes[at];
                left--;
                if (equal < 4)
                {
                    equal = 1 + (value == previous ? equal : 0);
                    previous = text[length++] = value;
                    continue;
                }

                // Behind four equal bytes stands the number of further ones.
                unpacked.Resize(length + value + left);
                text = unpacked.Span;
                text.Slice(length, value).Fill((byte)previous);
                (length, equal) = (length + value, 0);
            }
        }

        unpacked.Resize(length);
    }

    public void Dispose() => trail.Dispose();

    /// <summary>Above the byte of each place, puts the place of the byte that follows it in the text.</summary>
    private static void Link(Span<uint> block)
    {
        Span<int> starts = stackalloc int[256];
        foreach (uint value in block)
        {
            starts[(byte)value]++;
        }

        for (int value = 0, total = 0; value < starts.Length; value++)
        {
            (starts[value], total) = (total, total + starts[value]);
        }

        for (int place = 0; place < block.Length; place++)
        {
            block[starts[(byte)block[place]]++] |= (uint)place << 8;
        }
    }

    /// <summary>The links are a permutation, so every stretch reaches the start of one.</summary>
    private Stretch[] Walk(ReadOnlySpan<uint> block, int firstStart)
    {
        var stretches = new Stretch[(block.Length - firstStart + Spacing - 1) / Spacing];
        Span<int> places = stackalloc int[Walkers], walked = stackalloc int[Walkers];
        walked.Fill(-1);
        for (int at = 0, started = 0, ended = 0; ended < stretches.Length; at += Walkers)
        {
            trail.Resize(at + Walkers);
            Span<byte> step = trail.Span[at..];
            for (int walker = 0; walker < Walkers; walker++)
            {
                if (walked[walker] < 0)
                {
                    if (started == stretches.Length)
                    {
                        continue;
                    }

                    stretches[started].First = at + walker;
                    places[walker] = firstStart + (started * Spacing);
                    walked[walker] = started++;
                }

                uint link = block[places[walker]];
                step[walker] = (byte)link;
                places[walker] = (int)(link >> 8);
                if ((link >> 8) % Spacing == firstStart)
                {
                    ref Stretch stretch = ref stretches[walked[walker]];
                    (stretch.Last, stretch.Next, walked[walker]) = (at + walker, places[walker] / Spacing, -1);
                    ended++;
                }
            }
        }

        return stretches;
    }

    /// <summary>Its first and last byte in the trail, and the stretch that follows it.</summary>
    private record struct Stretch(int First, int Last, int Next);
}
