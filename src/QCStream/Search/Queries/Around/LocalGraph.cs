using System.Diagnostics;
using QCStream.Graphs;
using QCStream.Models;

namespace QCStream.Search.Queries.Around;

/// <summary>The whole graph as a local question reads it: each part is checked before its first use.</summary>
/// <param name="checks">Null if all of it has been checked.</param>
internal readonly struct LocalGraph(Csr graph, LocalChecks? checks) : IRows
{
    public static bool IsOriented => false;

    public static bool IsSorted => true;

    public int VertexCount => graph.VertexCount;

    public long EdgeCount => graph.EdgeCount;

    public int Degree(int v)
    {
        checks?.RequireDegree(v);
        return graph.Degree(v);
    }

    public ReadOnlySpan<int> Neighbours(int v)
    {
        checks?.RequireRow(v);
        return graph.Neighbours(v);
    }

    public ReadOnlySpan<int> Later(int v) => Neighbours(v);

    public ReadOnlySpan<int> Earlier(int v) => [];

    public void PrefetchLater(ReadOnlySpan<int> vertices)
    {
    }

    public bool IsCommunity(Model model, int[] members) => Recheck.IsCommunity(Rows(members), model, members);

    /// <summary>For a finding that no sound file allows.</summary>
    public Exception Inconsistent(string how) => checks?.Damaged(how) ?? (Exception)new UnreachableException(how);

    private Csr Rows(int[] vertices)
    {
        foreach (int v in vertices)
        {
            checks?.RequireRow(v);
        }

        return graph;
    }
}
