using QCStream.Ingest.Text;

namespace QCStream.Ingest.Tables;

/// <summary>Chooses the columns of an edge table, for text and Parquet alike.</summary>
internal static class ColumnChoice
{
    /// <param name="names">Null if the table has no header.</param>
    /// <param name="rows">The first rows, with "" for what is missing.</param>
    public static EdgeColumns Of(string file, string[]? names, IReadOnlyList<string[]> rows, ReadContext context)
    {
        EdgeColumns columns = ColumnNames.Choose(file, names, context.Options);
        if (context.Options.Columns is null && names is { Length: > 2 })
        {
            context.Notice(file, $"the ids are in {Faults.Quote(names[columns.Source])} and "
                + $"{Faults.Quote(names[columns.Target])}; --columns chooses others.");
        }

        return context.Options.MinWeight is not null && columns.Weight < 0 ? throw Faults.NoWeightColumn(file) : columns;
    }
}
