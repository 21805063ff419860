using System.Runtime.CompilerServices;

namespace QCStream.Graphs;

/// <summary>
/// A growing set in the whole graph, with the exact number of links that each known vertex has into it.
/// Known are the members and their neighbours, except those that only hubs touch: a hub's list is read
/// only beside many known vertices, and else searched, so a star costs no more than a triangle.
/// </summary>
internal sealed class Frontier(Csr graph)
{
    private const int HubDegree = 8192;

    /// <summary>Lists overlap, so a table is not sized for more at first.</summary>
    private const int MostExpected = 1 << 14;

    private readonly VertexTable known = new();
    private readonly List<int> members = [];
    private readonly List<int> hubs = [];
    private int[] links = new int[64];
    private bool[] inside = new bool[64];

    public IReadOnlyList<int> Members => members;

    /// <summary>The members whose neighbours are not all known. An unknown vertex has links to these alone.</summary>
    public IReadOnlyList<int> Hubs => hubs;

    public long Edges { get; private set; }

    public ReadOnlySpan<int> Known => known.Vertices;

    /// <summary>The links of each of <see cref="Known"/>.</summary>
    public ReadOnlySpan<int> Links => links.AsSpan(0, known.Count);

    /// <summary>Whether each of <see cref="Known"/> is a member.</summary>
    public ReadOnlySpan<bool> Inside => inside.AsSpan(0, known.Count);

    public void Reset(ReadOnlySpan<int> start)
    {
        long entries = start.Length;
        foreach (int v in start)
        {
            entries += IsHub(v, start.Length) ? 0 : graph.Degree(v);
            graph.PrefetchList(v);
        }

        known.Reset((int)Math.Min(entries / 2, MostExpected));
        members.Clear();
        hubs.Clear();
        foreach (int v in start)
        {
            int own = Meet(v);
            inside[own] = true;
            members.Add(v);
        }

        // Hubs come last, so that each is asked about all the known vertices at once.
        members.ForEach(v => Scan(IsHub(v, members.Count) ? [] : graph.Neighbours(v)));
        members.FindAll(v => IsHub(v, members.Count)).ForEach(AddHub);
        Edges = members.Sum(v => (long)LinksOf(v)) / 2;
    }

    public bool IsKnown(int v) => known.IndexOf(v) >= 0;

    public int LinksOf(int v) => known.IndexOf(v) is >= 0 and var index ? links[index] : HubLinks(v);

    public void Add(int v)
    {
        int own = Meet(v);
        inside[own] = true;
        Edges += links[own];
        if (IsHub(v, members.Count))
        {
            AddHub(v);
        }
        else
        {
            Scan(graph.Neighbours(v));
        }

        members.Add(v);
    }

    private bool IsHub(int v, int size) => graph.Degree(v) > Math.Max(HubDegree, 64L * size);

    private void Scan(ReadOnlySpan<int> neighbours)
    {
        foreach (int u in neighbours)
        {
            int index = Meet(u);
            links[index]++;
        }
    }

    /// <summary>Reads the hub's list or searches it, whichever is cheaper. No vertex becomes known.</summary>
    private void AddHub(int hub)
    {
        hubs.Add(hub);
        ReadOnlySpan<int> neighbours = graph.Neighbours(hub);
        if (neighbours.Length > (long)InducedMatrix.SearchCost * known.Count)
        {
            for (int index = 0; index < known.Count; index++)
            {
                links[index] += neighbours.BinarySearch(known.Vertices[index]) >= 0 ? 1 : 0;
            }

            return;
        }

        foreach (int u in neighbours)
        {
            if (known.IndexOf(u) is >= 0 and var index)
            {
                links[index]++;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Meet(int v)
    {
        int before = known.Count, index = known.Add(v);
        if (index == before)
        {
            if (index == links.Length)
            {
                Array.Resize(ref links, 2 * index);
                Array.Resize(ref inside, 2 * index);
            }

            (links[index], inside[index]) = (hubs.Count == 0 ? 0 : HubLinks(v), false);
        }

        return index;
    }

    private int HubLinks(int v)
    {
        int count = 0;
        foreach (int hub in hubs)
        {
            count += graph.Neighbours(hub).BinarySearch(v) >= 0 ? 1 : 0;
        }

        return count;
    }
}
