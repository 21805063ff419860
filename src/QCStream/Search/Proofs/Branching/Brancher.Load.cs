using QCStream.Graphs;
using QCStream.Search.Proofs.Probing;

namespace QCStream.Search.Proofs.Branching;

/// <summary>Where the matrix comes from: neighbour lists, another matrix, or a wider brancher.</summary>
internal sealed partial class Brancher<TWidth>
{
    public override void Load(ReadOnlySpan<ulong> matrix, int words, int vertices)
    {
        (count, hasConflicts) = (vertices, false);
        int used = (vertices + 63) >> 6;
        for (int v = 0; v < vertices; v++)
        {
            labels[v] = v;
            Span<ulong> row = rows[v].Words;
            for (int word = 0; word < row.Length; word++)
            {
                row[word] = word < used ? matrix[(v * words) + word] : 0;
            }
        }

        context.Ticks += vertices * Cost.Row(TWidth.Words);
    }

    public override void Load(ReadOnlySpan<int> depths, DepthGraph graph, LocalIndex index)
    {
        (count, hasConflicts) = (depths.Length, false);
        depths.CopyTo(labels);
        memory.Slice(0, count * TWidth.Words).Clear();
        index.Reset(depths);
        Bits<TWidth> rows = this.rows;
        long work = Cost.NewMatrix(count, TWidth.Words);
        for (int v = 0; v < count; v++)
        {
            ReadOnlySpan<int> later = graph.Later(depths[v]), found = index.Find(later);
            foreach (int u in found)
            {
                rows[v].Add(u);
                rows[u].Add(v);
            }

            work += Cost.Scan(later.Length) + found.Length;
        }

        context.Ticks += work;
    }

    public override void Adopt(in WideNode node)
    {
        int words = node.Alive.Length;
        (count, hasConflicts) = (0, !node.Conflicts.IsEmpty);
        foreach (int v in new SetBits(node.Alive))
        {
            rows[count].SetCompressed(node.Rows.Slice(v * words, words), node.Alive);
            if (hasConflicts)
            {
                conflicts[count].SetCompressed(node.Conflicts.Slice(v * words, words), node.Alive);
            }

            (labels[count], weight[count]) = (node.Labels[v], node.Weights[v]);
            count++;
        }

        context.Ticks += Cost.Compress(count, words, hasConflicts);
        Start(node.Sizes.Low, node.Sizes.High);
        members.SetCompressed(node.Members, node.Alive);
        candidates.SetCompressed(node.Alive, node.Alive);
        candidates.SetDifference(candidates, members);
        Search(0);
    }
}
