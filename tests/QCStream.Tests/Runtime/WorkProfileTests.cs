using QCStream.Runtime;

namespace QCStream.Tests.Runtime;

public class WorkProfileTests
{
    // Hours pass on the test's own clock, so the pauses of the real collector vanish in the tolerance.
    private const double Hour = 3600, Tolerance = 60;
    private double now;

    [Fact]
    public void A_step_takes_its_serial_time_and_the_longer_of_its_share_and_its_longest_item()
    {
        using var pool = new WorkerPool(64);
        var steps = new WorkProfile(() => now).Measure(() =>
        {
            using var visit = new StageClock().Enter(Stage.Peel);
            now += 3 * Hour;
            pool.For(100, (_, index) => pool.For(2, (_, _) => now += index == 7 ? 10.5 * Hour : 0.5 * Hour));
        });
        ProfiledStep step = Assert.Single(steps, step => step.Items > 0);
        Assert.Equal((Stage.Peel, 100), (step.Stage!.Value, step.Items));
        Assert.Equal(123 * Hour, steps.Sum(each => each.On(1)), Tolerance);
        Assert.Equal(63 * Hour, step.On(2), Tolerance);
        Assert.Equal(24 * Hour, step.On(64), Tolerance);
    }

    [Fact]
    public void Of_two_runs_an_item_is_long_only_if_it_was_long_in_both()
    {
        using var pool = new WorkerPool(64);
        ProfiledStep Run(int interrupted) => new WorkProfile(() => now).Measure(() =>
            pool.For(10, (_, index) => now += (index == 7 ? 3 : index == interrupted ? 9 : 1) * Hour))[0];
        ProfiledStep best = Run(2).Best(Run(5));
        Assert.Equal(3 * Hour, best.On(64), Tolerance);
        Assert.Equal(20 * Hour, best.On(1), Tolerance);
    }

    [Fact]
    public void Items_that_workers_take_for_themselves_count_without_waits_and_within_the_number_of_workers()
    {
        using var pool = new WorkerPool(64);
        int left = 40;
        var steps = new WorkProfile(() => now).Measure(() => pool.Run(4, _ =>
        {
            for (; left > 0; left--, WorkProfile.NextItem())
            {
                now += Hour;
                using var wait = WorkProfile.Waiting();
                now += 5 * Hour;
            }
        }));
        Assert.Equal(10 * Hour, steps.Sum(step => step.On(64)), Tolerance);
        Assert.Null(WorkProfile.Current);
    }
}
