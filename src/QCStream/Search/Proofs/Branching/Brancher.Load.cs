using QCStream.Graphs;
using QCStream.Search.Proofs.Basics;

namespace QCStream.Search.Proofs.Branching;

/// <summary>Where the matrix comes from: the caller, or a wider brancher.</summary>
internal sealed partial class Brancher<TWidth>
{
    public override void Load(ReadOnlySpan<ulong> matrix, int words, int vertices, ReadOnlySpan<int> names = default)
    {
        (count, hasConflicts) = (vertices, false);
        int used = (vertices + 63) >> 6;
        for (int v = 0; v < vertices; v++)
        {
            labels[v] = names.IsEmpty ? v : names[v];
            Span<ulong> row = rows[v].Words;
            for (int word = 0; word < row.Length; word++)
            {
                row[word] = word < used ? matrix[(v * words) + word] : 0;
            }
        }

        context.Ticks += vertices * Cost.Row(TWidth.Words);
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
