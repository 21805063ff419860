using QCStream.Ingest.Text;
using QCStream.Runtime;

namespace QCStream.Ingest.Tables;

/// <summary>What the tables of one load leave for the parts behind them, and for the look at the graph.</summary>
internal sealed class TableNotes
{
    /// <summary>What was chosen for the file that is being read, and why.</summary>
    public List<Decision> Decisions { get; } = [];

    /// <summary>The edges in the first rows of that file.</summary>
    public IEnumerable<(string Source, string Target)> FirstEdges { get; set; } = [];

    /// <summary>The last edge list that had a header, for the parts behind it that have none.</summary>
    public (LineLayout Layout, int Width)? Headed { get; set; }

    /// <summary>The ends that were chosen, by the names or the number of the columns.</summary>
    public Dictionary<string, (int Source, int Target)> Ends { get; } = [];

    /// <summary>The first line that was read as an edge although it could be a header.</summary>
    public (SampleRow Row, string Source, string Target)? UnsureLine { get; set; }

    /// <summary>At the first table that deserves one, and its further parts.</summary>
    public SecondLook? SecondLook { get; set; }

    /// <summary>Is asked once for each part.</summary>
    public RowSample? SampleOf(EdgeColumns ends)
    {
        if (SecondLook?.Rows is not { } rows || (rows.Columns[0], rows.Columns[1]) != (ends.Source, ends.Target))
        {
            return null;
        }

        rows.Part++;
        return rows;
    }
}
