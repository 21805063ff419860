using System.Text;
using QCStream.Ingest.Text;

namespace QCStream.Ingest.Tables;

/// <summary>
/// Looks for rows of weight 0, which a melted matrix has for every pair that is no edge. Reading each weight would
/// cost the fast path, so it reads a few lines spread over each chunk, and its last.
/// </summary>
internal sealed class ZeroWeights(LineLayout layout, string shown)
{
    private const int LinesPerChunk = 8;

    private volatile bool found;

    public static bool IsZero(string? cell) =>
        cell is not null && Digits.TryReadReal(Encoding.UTF8.GetBytes(cell), out double weight) && weight == 0;

    /// <param name="where">What holds the weights.</param>
    public static void Announce(string file, string where, ReadContext context) => context.Notice(
        file, $"some edges have the weight 0 in {where}, and count like any other; --min-weight leaves them out.");

    public void See(LineChunk chunk)
    {
        var fields = new Fields();
        for (int line = chunk.Lines - 1; line >= 0 && !found; line -= 1 + (chunk.Lines / LinesPerChunk))
        {
            ReadOnlySpan<byte> text = Fields.Trim(chunk.Line(line));
            fields.Split(text, layout.Separator);
            if (!Fields.IsComment(text) && Weights.TryRead(text, fields, layout.Columns.Weight, out double weight)
                && weight == 0)
            {
                found = true;
            }
        }
    }

    public void Announce(string file, ReadContext context)
    {
        if (found)
        {
            Announce(file, shown, context);
        }
    }
}
