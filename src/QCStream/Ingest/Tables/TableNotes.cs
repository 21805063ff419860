using QCStream.Ingest.Text;

namespace QCStream.Ingest.Tables;

/// <summary>What the tables of one load leave for the parts behind them, and for the look at the graph.</summary>
internal sealed class TableNotes
{
    /// <summary>The last edge list that had a header, for the parts behind it that have none.</summary>
    public TableShape? Headed { get; set; }

    /// <summary>The ends that were chosen, by the names or the number of the columns.</summary>
    public Dictionary<string, (int Source, int Target)> Ends { get; } = [];

    /// <summary>The first table whose first two columns were taken although it had others.</summary>
    public ColumnGuess? Guess { get; set; }

    /// <summary>The first line that was read as an edge although it could be a header.</summary>
    public (SampleRow Row, string Source, string Target)? FirstEdge { get; set; }

    /// <summary>Of the first table whose ends are integers that no names vouch for, and of its further parts.</summary>
    public RowSample? Sample { get; set; }

    public RowSample? SampleOf(EdgeColumns ends) =>
        Sample is { Columns: [int source, int target, ..] } && (source, target) == (ends.Source, ends.Target)
            ? Sample
            : null;
}

/// <param name="Shown">How messages call the two columns.</param>
internal sealed record ColumnGuess(string Shown, ColumnPair Ends, bool NumbersRows);
