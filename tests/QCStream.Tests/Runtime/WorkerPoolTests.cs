using QCStream.Runtime;

namespace QCStream.Tests.Runtime;

public class WorkerPoolTests
{
    [Fact]
    public void Each_index_is_visited_once_also_in_nested_loops()
    {
        using var pool = new WorkerPool(4);
        var visits = new int[10 * 101];
        pool.For(10, (_, outer) => pool.ForRanges(101, 7, (_, from, to) =>
        {
            for (int inner = from; inner < to; inner++)
            {
                Interlocked.Increment(ref visits[(outer * 101) + inner]);
            }
        }));
        Assert.All(visits, count => Assert.Equal(1, count));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(64)]
    public void Each_worker_is_called_once_in_each_run_whether_its_thread_is_awake_or_late(int threads)
    {
        using var pool = new WorkerPool(threads);
        var calls = new int[threads];
        for (int run = 1; run <= 2000; run++)
        {
            pool.Run(threads, worker => calls[worker]++);
            Assert.Equal((run, run), (calls.Min(), calls.Max()));
        }
    }

    [Fact]
    public void Overlapping_jobs_run_at_once_and_the_first_on_the_caller()
    {
        using var pool = new WorkerPool(2);
        using var both = new Barrier(2);
        Thread first = null;
        void Meet() => Assert.True(both.SignalAndWait(TimeSpan.FromMinutes(1)));
        for (int run = 0; run < 100; run++)
        {
            pool.Overlap(() =>
            {
                first = Thread.CurrentThread;
                Meet();
            }, Meet);
            Assert.Same(Thread.CurrentThread, first);
        }
    }

    [Fact]
    public void A_failure_surfaces_once_and_the_pool_works_on()
    {
        using var pool = new WorkerPool(4);
        var error = Assert.Throws<IOException>(() => pool.For(int.MaxValue, (_, index) =>
        {
            if (index == 100)
            {
                throw new IOException("the disk");
            }
        }));
        int sum = 0;
        pool.For(5, (_, index) => Interlocked.Add(ref sum, index));
        Assert.Equal(("the disk", 10), (error.Message, sum));
    }
}
