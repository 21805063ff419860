using QCStream.Models;
using QCStream.Runtime;
using QCStream.Search.Queries.Lists;

namespace QCStream.Tests.Queries;

public sealed class FindStoreTests
{
    [Fact]
    public void Finds_come_back_whole_from_shared_pages_that_have_spilled()
    {
        using var workspace = new Workspace(threads: 4, memory: 1);
        using var store = new FindStore(workspace);
        var names = new SolverNames();
        long before = workspace.Available;
        workspace.Pool.For(16, (_, seed) =>
        {
            var (random, entry) = (new Random(seed), new FindStore.Entry());
            for (int round = 0; round < 10; round++)
            {
                var (stored, loaded) = (new FindList(names), new FindList(names));
                List<string> expected = [], actual = [];
                for (int left = random.Next(60); left > 0; left--)
                {
                    int[] members = [.. Enumerable.Range(0, random.Next(2500)).Select(_ => random.Next())];
                    var find = new Find(members, $"solver {random.Next(9)}", random.Next(), (FindState)random.Next(3));
                    stored.Add(find);
                    expected.Add(Text(find));
                }

                store.Put(entry, stored);
                entry.CopyTo(loaded);
                foreach (int place in loaded)
                {
                    actual.Add(Text(loaded[place]));
                }

                Assert.Equal(expected, actual);
            }
        });

        // Megabytes are stored, and only the first small slab is private.
        Assert.InRange(before - workspace.Available, 1, 1 << 16);
    }

    private static string Text(Find find) =>
        $"{find.Solver} {find.Priority} {find.State} {string.Join(' ', find.Members.ToArray())}";
}
