using System.Diagnostics.CodeAnalysis;
using System.Threading.Channels;
using QCStream.Runtime;

namespace QCStream.Ingest.Streams;

/// <summary>Channels between stages that have threads of their own.</summary>
internal static class BlockingChannels
{
    /// <summary>
    /// Wakes a waiting stage directly, so that it does not depend on a free thread in the thread pool.
    /// </summary>
    public static Channel<T> Create<T>(int capacity) =>
        Channel.CreateBounded<T>(new BoundedChannelOptions(capacity) { AllowSynchronousContinuations = true });

    /// <summary>Waits for an item. False once the channel is complete and empty.</summary>
    public static bool TryTake<T>(this Channel<T> channel, [MaybeNullWhen(false)] out T item)
    {
        while (!channel.Reader.TryRead(out item))
        {
            using var waiting = WorkProfile.Waiting();
            if (!channel.Reader.WaitToReadAsync().AsTask().GetAwaiter().GetResult())
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Waits for room. False once the channel is complete.</summary>
    public static bool TryPut<T>(this Channel<T> channel, T item)
    {
        while (!channel.Writer.TryWrite(item))
        {
            using var waiting = WorkProfile.Waiting();
            if (!channel.Writer.WaitToWriteAsync().AsTask().GetAwaiter().GetResult())
            {
                return false;
            }
        }

        return true;
    }
}
