namespace QCStream.Ingest.Text;

/// <summary>Where the parts of an edge stand in its line, and what they may be.</summary>
internal sealed record LineLayout
{
    public byte Separator { get; init; } = Fields.Blanks;

    /// <summary>Whether the ids seen so far are numbers, so that a space in a tabbed line also separates.</summary>
    public bool IsNumeric { get; init; }

    /// <summary>See <see cref="Fields.ReplaceDoubleColons"/>.</summary>
    public bool HasDoubleColons { get; init; }

    /// <summary>Whether rows with both ids empty describe vertices, as in an export of a whole database.</summary>
    public bool HasVertexRows { get; init; }

    public EdgeColumns Columns { get; init; } = new(0, 1, 2);

    /// <summary>The names of all columns, if the table gives them.</summary>
    public string[]? Names { get; init; }

    /// <summary>The key of the weight in the dictionary that networkx appends.</summary>
    public byte[] WeightKey { get; init; } = [.. "weight"u8];

    public bool StartsWithEnd => Columns.Source == 0 || Columns.Target == 0;

    /// <summary>Whether a letter starts each line, as in DIMACS, and which one most edges have; otherwise 0.</summary>
    public byte Tag { get; init; }

    /// <summary>The integers that ids must be, if they are indices.</summary>
    public IndexRange? Indices { get; init; }

    /// <summary>The names of the id columns, for the headers in the middle of joined files.</summary>
    public (byte[] Source, byte[] Target)? Header { get; init; }
}

/// <summary>Positions from 0. The weight is −1 if no column can be told to hold it.</summary>
internal readonly record struct EdgeColumns(int Source, int Target, int Weight);

/// <param name="AreSides">Whether sources and targets are the two sides of a bipartite graph.</param>
internal sealed record IndexRange(int First, int LastSource, int LastTarget, bool AreSides = false);
