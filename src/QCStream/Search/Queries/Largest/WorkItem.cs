using QCStream.Graphs;
using QCStream.Runtime;
using QCStream.Search.Reduction;

namespace QCStream.Search.Queries.Largest;

/// <summary>
/// One worker's share of a round, complete in itself: a group with its halo, and what to search there.
/// Its result depends on nothing else, which makes runs repeatable and lets items travel to other machines.
/// </summary>
/// <param name="Graph">Its vertices are numbers in the whole graph.</param>
/// <param name="Claims">For each vertex here, the size of the community that has it, or 0.</param>
/// <param name="Sites">Largest first, in the subgraph's numbers.</param>
/// <param name="Leftovers">How to search what the sites leave. Its size is the floor, and it has no members.</param>
internal sealed record WorkItem(Subgraph Graph, int[] Claims, Site[] Sites, Site Leftovers, ulong Seed, int Variant)
{
    /// <summary>A step's cost follows the vertices that it sees.</summary>
    public long EstimatedWork => Sites.Append(Leftovers).Sum(
        site => site.Patience * (256L + Math.Min(Graph.Count, (long)site.Members.Length + site.Reach)));

    public static WorkItem Read(BinaryReader reader)
    {
        var graph = new Subgraph(reader.ReadArray<int>(), reader.ReadArray<ulong>());
        int[] claims = reader.ReadArray<int>();
        Site[] sites = [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => ReadSite(reader))];
        return new WorkItem(graph, claims, sites, ReadSite(reader), reader.ReadUInt64(), reader.ReadInt32());
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray<int>(Graph.Vertices);
        writer.WriteArray(Graph.Bits);
        writer.WriteArray<int>(Claims);
        writer.Write(Sites.Length);
        foreach (Site site in Sites.Append(Leftovers))
        {
            writer.WriteArray<int>(site.Members);
            writer.Write(site.Size);
            writer.Write(site.Bar);
            writer.Write(site.Reach);
            writer.Write(site.Patience);
        }

        writer.Write(Seed);
        writer.Write(Variant);
    }

    private static Site ReadSite(BinaryReader reader) =>
        new(reader.ReadArray<int>(), reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32());
}
