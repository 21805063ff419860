using System.Numerics;
using static QCStream.Search.Proofs.Basics.Tuning.Semidefinite;

namespace QCStream.Search.Proofs.Relaxing;

/// <summary>
/// The part that a proof rests on. Weights and d are rounded to a grid, on which every coefficient of the quadratic is
/// exact. The size is held by one more term that is 0 at any feasible choice, (Σ z − needed)² × stiffness / 2.
/// </summary>
internal sealed partial class Relaxation
{
    private const double Grid = 1024, Stiffness = 4096;

    /// <summary>With the grid, this keeps all sums within the 53 bits of a double.</summary>
    private const float MostWeight = 1024, MostDiagonal = 1 << 24;

    private readonly Certificate certificate = new(workspace);

    // A missing edge weighs the sum of these for its two ends.
    private readonly double[] ends = new double[MaxRelaxed + Vector<double>.Count];
    private double constant;

    /// <summary>
    /// After <see cref="Certify"/>: a solution makes the weighted sum at most 0, and none is below this.
    /// </summary>
    public double Least => certificate.Least + constant;

    /// <summary>Tries to bound the weighted sum, with so much added to every d to make up for too few sweeps.</summary>
    public bool Certify(float margin)
    {
        int needed = size - (count - free);
        double memberEnds = 0;
        for (int u = 0; u < count; u++)
        {
            ends[u] = OnGrid(vertices[u].Weight, MostWeight) + (edgeWeight / 2.0);
            memberEnds += u < free ? 0 : ends[u];
        }

        certificate.Reset(free);
        constant = (Stiffness * needed * needed / 2) - (edgeWeight * defect);
        for (int u = 0; u < count; u++)
        {
            double withMembers = MissedMembers(u, memberEnds), allowed = (ends[u] - (edgeWeight / 2.0)) * misses;
            if (u >= free)
            {
                constant += (withMembers / 2) - allowed;
                continue;
            }

            Span<double> row = certificate.Row(u);
            double diagonal = OnGrid(vertices[u].Diagonal + margin, MostDiagonal);
            WritePairs(u, row);
            row[u] = Stiffness + diagonal;
            row[free] = withMembers - allowed - (diagonal / 2) - (Stiffness * needed);
        }

        return certificate.TryFactor();
    }

    /// <summary>Prepares <see cref="LeastWith"/>, after <see cref="Certify"/>.</summary>
    public void PrepareFixing() => certificate.Invert();

    /// <summary><see cref="Least"/> for the choices that take this candidate, or for those that leave it.</summary>
    public double LeastWith(int candidate, bool taken) => certificate.LeastWith(candidate, taken ? 1 : 0) + constant;

    /// <summary>Also maps NaN to 0.</summary>
    private static double OnGrid(float value, float most) =>
        value > 0 ? Math.Ceiling(Math.Min(value, most) * Grid) / Grid : 0;

    /// <summary>The weight of the edges that a vertex lacks to the members.</summary>
    private double MissedMembers(int u, double memberEnds)
    {
        Vertex vertex = vertices[u];
        ReadOnlySpan<ushort> list = lists.Span[vertex.Start..vertex.End];
        double listed = 0;
        for (int at = list.Length - 1; at >= 0 && list[at] >= free; at--)
        {
            listed += list[at] < count ? ends[u] + ends[list[at]] : 0;
        }

        double all = memberEnds + ((count - free) * ends[u]) - (u < free ? 0 : 2 * ends[u]);
        return vertex.ListsNeighbours ? all - listed : listed;
    }

    /// <summary>Writes a candidate's row from the diagonal on.</summary>
    private void WritePairs(int u, Span<double> row)
    {
        Vertex vertex = vertices[u];
        double unlisted = vertex.ListsNeighbours ? 1 : 0, own = ends[u];
        row.Clear();
        for (int v = u; v < free; v += Vector<double>.Count)
        {
            (new Vector<double>(Stiffness) + ((new Vector<double>(ends, v) + new Vector<double>(own)) * unlisted))
                .CopyTo(row[v..]);
        }

        ReadOnlySpan<ushort> list = lists.Span[vertex.Start..vertex.End];
        for (int at = list.Length - 1; at >= 0 && list[at] > u; at--)
        {
            if (list[at] < free)
            {
                row[list[at]] = Stiffness + ((own + ends[list[at]]) * (1 - unlisted));
            }
        }
    }
}
