using System.Globalization;
using QCStream.Ingest.Text;

namespace QCStream.Ingest.Tables;

/// <summary>Finds the columns of an edge table by their names, for text and Parquet alike.</summary>
internal static class ColumnNames
{
    private static readonly (string Source, string Target)[] Ends =
    [
        ("source", "target"), ("source", "destination"), ("source", "dest"), ("src", "dst"), ("src", "dest"),
        ("src", "tgt"), ("src", "trg"), ("src", "target"), ("from", "to"), ("origin", "destination"),
        ("origin", "dest"), ("sender", "receiver"), ("sender", "recipient"), ("follower", "followee"),
        ("citing", "cited"), ("head", "tail"),
    ];

    private static readonly string[] Things =
        ["", "id", "node", "nodeid", "vertex", "vertexid", "user", "userid", "name"];
    private static readonly string[] Weights = ["weight", "weights", "value", "score", "combinedscore", "count", "w"];

    private static readonly string[] Kinds =
        ["node", "vertex", "user", "person", "friend", "author", "coauthor", "gene", "protein", "parent", "child"];

    /// <summary>Whether a name says what a column holds, as <c>Person</c> or <c>author_id</c> do.</summary>
    public static bool IsKindOfVertex(string name) =>
        KeyOf(name) is var key && Kinds.Any(kind => key == kind || key == kind + "id" || key == kind + "name");

    /// <summary>Whether a header clearly names the two ends of an edge.</summary>
    public static bool NamesEnds(IReadOnlyList<string> names) =>
        (FindEnds([.. names]) ?? FindNumberedEnds([.. names])) is not null;

    /// <summary>Pairs of names that no edge list would use as ids.</summary>
    public static (int Source, int Target)? FindEnds(string[] names)
    {
        string[] keys = [.. names.Select(KeyOf)];
        foreach (string thing in Things)
        {
            foreach (var (source, target) in Ends)
            {
                if ((Find(keys, source + thing, target + thing) ?? Find(keys, thing + source, thing + target))
                    is { } pair)
                {
                    return pair;
                }
            }
        }

        return Find(keys, "startid", "endid") ?? Find(keys, "startnode", "endnode");
    }

    /// <summary>
    /// Pairs such as <c>node_1</c> and <c>node_2</c>, which name columns once the line is known for a header.
    /// </summary>
    public static (int Source, int Target)? FindNumberedEnds(string[] names)
    {
        string[] keys = [.. names.Select(KeyOf)];
        return Things.Skip(1)
            .Select(thing => Find(keys, thing + "1", thing + "2") ?? Find(keys, thing + "a", thing + "b"))
            .FirstOrDefault(pair => pair is not null) ?? Find(keys, "u", "v");
    }

    /// <summary>What two names such as <c>gene_a</c> and <c>gene_b</c> share, or null.</summary>
    public static string? StemOf(string first, string second) =>
        (KeyOf(first), KeyOf(second)) is ({ Length: > 2 } a, { Length: > 2 } b)
        && a[..^1] == b[..^1] && (a[^1], b[^1]) is ('1', '2') or ('a', 'b') && a[..^1].All(char.IsLetter)
            ? a[..^1]
            : null;

    /// <summary>Without case, spaces or punctuation.</summary>
    public static string KeyOf(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>
    /// The columns that the options ask for, or else those that the names suggest, or else the first two.
    /// </summary>
    /// <param name="names">Null if the table has no header.</param>
    public static EdgeColumns Choose(string file, string[]? names, ReadOptions options)
    {
        int[]? asked = ReadOptionText.ColumnsOf(options)?.Select(column => Resolve(file, names, column)).ToArray();

        // pandas and R write their row index first, under no name.
        int first = names is { Length: > 2 } && KeyOf(names[0]) is "" or "unnamed0" ? 1 : 0;
        var (source, target) = asked is not null ? (asked[0], asked[1])
            : names is null ? (0, 1)
            : FindEnds(names) ?? FindNumberedEnds(names) ?? (first, first + 1);
        if (source == target)
        {
            throw Faults.In(file, "--columns names one column twice. Name two different ones.");
        }

        int named = Weights.Select(weight => Array.FindIndex(names ?? [], name => KeyOf(name) == weight))
            .FirstOrDefault(column => column >= 0 && column != source && column != target, -1);
        int next = Math.Max(source, target) + 1;
        return new EdgeColumns(source, target, asked is [_, _, int weight] ? weight
            : named >= 0 ? named
            : names is null || names.Length == next + 1 ? next
            : -1);
    }

    private static (int, int)? Find(string[] keys, string source, string target) =>
        (Array.IndexOf(keys, source), Array.IndexOf(keys, target)) is ( >= 0, >= 0) pair ? pair : null;

    private static int Resolve(string file, string[]? names, string column)
    {
        const int MostColumns = 10_000;
        int index = Array.IndexOf(names ?? [], column);
        index = index >= 0
            ? index
            : Array.FindIndex(names ?? [], name => name.Equals(column, StringComparison.OrdinalIgnoreCase));
        return index >= 0 ? index
            : int.TryParse(column, CultureInfo.InvariantCulture, out int position) && position >= 1
                && position <= (names?.Length ?? MostColumns) ? position - 1
            : throw Faults.In(file, $"--columns names {Faults.Quote(column)}, but " + (names is null
                ? "there is no header. Give positions from 1, such as 1,2, or pass --header yes."
                : $"the columns are {string.Join(", ", names.Take(20).Select(Faults.Quote))}. Name two of them, or "
                    + "their positions from 1."));
    }
}
