using QCStream.Runtime;

namespace QCStream.Tests.Runtime;

public class WorkQueueTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    public void Each_item_is_worked_once_and_each_worker_has_one_at_a_time(int threads)
    {
        using var pool = new WorkerPool(threads);
        foreach (int count in (int[])[.. Enumerable.Range(0, 40), 5000])
        {
            int[] visits = new int[count], held = new int[threads];
            WorkQueue.Run(pool, [.. Enumerable.Range(0, count)], (int worker, int item) =>
            {
                Assert.Equal(1, Interlocked.Increment(ref held[worker]));
                Interlocked.Increment(ref visits[item]);
                Interlocked.Decrement(ref held[worker]);
            });
            Assert.Equal(Enumerable.Repeat(1, count), visits);
        }
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(3, 0)]
    [InlineData(3, 50)]
    public void A_worker_s_failure_ends_the_feeding_and_surfaces(int threads, int broken)
    {
        using var pool = new WorkerPool(threads);
        var items = new Items(int.MaxValue, item => item);

        var error = Assert.Throws<IOException>(() => WorkQueue.Run(pool, items, (_, item) => Check(item, broken)));

        Assert.Equal("broken", error.Message);
        Assert.InRange(items.Made, broken + 1, int.MaxValue / 2);
        AssertUsable(pool);
    }

    [Theory]
    [InlineData(1, 50)]
    [InlineData(3, 0)]
    [InlineData(3, 50)]
    public void The_feeder_s_failure_surfaces(int threads, int broken)
    {
        using var pool = new WorkerPool(threads);
        var items = new Items(100, item => Check(item, broken));

        Assert.Equal("broken", Assert.Throws<IOException>(() => WorkQueue.Run(pool, items, (_, _) => { })).Message);
        AssertUsable(pool);
    }

    private static int Check(int item, int broken) => item == broken ? throw new IOException("broken") : item;

    private static void AssertUsable(WorkerPool pool)
    {
        int sum = 0;
        WorkQueue.Run(pool, [.. Enumerable.Range(1, 100)], (int _, int item) => Interlocked.Add(ref sum, item));
        Assert.Equal(5050, sum);
    }

    /// <summary>Makes its items as they are asked for.</summary>
    private sealed class Items(int count, Func<int, int> make) : IReadOnlyCollection<int>
    {
        public int Count => count;

        public int Made { get; private set; }

        public IEnumerator<int> GetEnumerator()
        {
            while (Made < count)
            {
                yield return make(Made++);
            }
        }

        System.Collections.IEnumerator System.Collections.IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
