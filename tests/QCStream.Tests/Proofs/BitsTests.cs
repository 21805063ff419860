using QCStream.Runtime;
using QCStream.Search.Proofs.Branching;

namespace QCStream.Tests.Proofs;

/// <summary>The unchecked and the vector code, at every width, beside plain sets and sums.</summary>
public class BitsTests
{
    [Fact]
    public void Sets_of_every_width_behave_as_plain_sets()
    {
        CheckSets<Width1>();
        CheckSets<Width2>();
        CheckSets<Width3>();
        CheckSets<Width4>();
        CheckSets<Width6>();
        CheckSets<Width8>();
        CheckSets<Width16>();
        CheckSets<Width32>();
        CheckSets<Width64>();
        CheckSets<Width128>();
    }

    [Fact]
    public void Prices_are_the_plain_sums_and_the_cheapest_are_selected()
    {
        CheckPrices<Width1>();
        CheckPrices<Width3>();
        CheckPrices<Width6>();
        CheckPrices<Width16>();
    }

    private static void CheckSets<TWidth>()
        where TWidth : struct, IWidth
    {
        var random = new Random(TWidth.Words);
        using var memory = new NativeArray<ulong>(4 * TWidth.Words);
        var sets = new Bits<TWidth>(memory);
        foreach (double density in new[] { 0, 0.01, 0.5, 0.9, 1 })
        {
            int[] a = Fill(sets[0], density, random), b = Fill(sets[1], 0.6, random);
            Assert.Equal((a.Length, a.Intersect(b).Count()), (sets[0].Count, sets[0].Common(sets[1])));
            Assert.Equal(a.FirstOrDefault(-1), sets[0].First);
            Assert.Equal(a, Enumerable.Range(0, 64 * TWidth.Words).Where(sets[0].Has));
            sets[2].SetUnion(sets[0], sets[1]);
            Assert.Equal(a.Union(b).Order(), List(sets[2]));
            sets[2].SetIntersection(sets[0], sets[1]);
            Assert.Equal(a.Intersect(b), List(sets[2]));
            sets[2].SetDifference(sets[0], sets[1]);
            Assert.Equal(a.Except(b), List(sets[2]));
            sets[2].SetCompressed(sets[1].Words, sets[0].Words);
            Assert.Equal(a.Intersect(b).Select(v => Array.BinarySearch(a, v)), List(sets[2]));
            Array.ForEach(a, sets[1].Remove);
            Assert.Equal(b.Except(a), List(sets[1]));
            Assert.Equal(0, sets[3].Count);
        }
    }

    private static void CheckPrices<TWidth>()
        where TWidth : struct, IWidth
    {
        var random = new Random(TWidth.Words);
        int capacity = 64 * TWidth.Words;
        using var memory = new NativeArray<ulong>(4 * TWidth.Words);
        var sets = new Bits<TWidth>(memory);
        var prices = new Prices<TWidth>();
        foreach (int heaviest in new[] { 1, 3, 40, 256 })
        {
            int[] members = [0, 5, 17, 18, 40, capacity - 1], sums = new int[capacity];
            byte[] weights = [.. members.Select(_ => (byte)random.Next(heaviest))];
            prices.Forget();
            foreach (var (member, weight) in members.Zip(weights))
            {
                Enumerable.Range(0, capacity).Except(Fill(sets[0], 0.5, random)).ToList()
                    .ForEach(v => sums[v] += weight);
                prices.Prepare(member, sets[0]);
            }

            prices.Set(members, weights);
            int[] among = [.. Fill(sets[0], 0.8, random).OrderBy(v => sums[v] = Math.Min(255, sums[v]))];
            foreach (int count in new[] { 1, among.Length / 2, among.Length })
            {
                int last = prices.SelectCheapest(count, sets[0], sets[1], sets[2]);
                Assert.Equal(sums[among[count - 1]], last);
                Assert.Equal(among[..count].Order(), List(sets[1]));
                Assert.Equal(among.Count(v => sums[v] <= last), prices.SelectUpTo(last, sets[0], sets[1]));
            }
        }
    }

    private static int[] Fill<TWidth>(Bits<TWidth> set, double density, Random random)
        where TWidth : struct, IWidth
    {
        int[] elements = [.. Enumerable.Range(0, 64 * TWidth.Words).Where(_ => random.NextDouble() < density)];
        set.Clear();
        Array.ForEach(elements, set.Add);
        return elements;
    }

    private static List<int> List<TWidth>(Bits<TWidth> set)
        where TWidth : struct, IWidth
    {
        List<int> elements = [];
        foreach (int v in set)
        {
            elements.Add(v);
        }

        return elements;
    }
}
