using System.Text.RegularExpressions;

namespace QCStream.Ingest.Tables;

/// <summary>How surely two names are those of the ends of an edge.</summary>
internal enum Naming
{
    /// <summary>They differ in a word such as <c>a</c> and <c>b</c>, as the names of other pairs do too.</summary>
    Paired,

    /// <summary>They differ in a word such as <c>from</c> and <c>to</c>.</summary>
    Directed,

    /// <summary>They say no more than that they are ends: <c>source_id</c> and <c>target_id</c>.</summary>
    Plain,
}

/// <param name="Stem">What the two names share, as in <see cref="ColumnNames.KeyOf"/>.</param>
internal sealed record NamedPair(int Source, int Target, Naming Naming, string Stem);

/// <summary>What the names of a table's columns say.</summary>
internal static partial class ColumnNames
{
    /// <summary>Pairs are looked for among so many columns, which bounds the work on a very wide table.</summary>
    public const int MostColumns = 64;

    private static readonly (string Source, string Target)[] Directions =
    [
        ("source", "target"), ("source", "destination"), ("source", "dest"), ("src", "dst"), ("src", "dest"),
        ("src", "tgt"), ("src", "trg"), ("src", "target"), ("from", "to"), ("origin", "destination"),
        ("origin", "dest"), ("sender", "receiver"), ("sender", "recipient"), ("follower", "followee"),
        ("citing", "cited"), ("head", "tail"),
    ];

    /// <summary>Where a third follows, the names count things and mark no pair.</summary>
    private static readonly (string Source, string Target, string Third)[] Marks =
    [
        ("1", "2", "3"), ("a", "b", "c"), ("0", "1", "2"), ("x", "y", "z"), ("i", "j", "k"), ("u", "v", ""),
        ("start", "end", ""), ("left", "right", ""), ("first", "second", "third"), ("subject", "object", ""),
    ];

    private static readonly string[] Things =
        ["", "id", "node", "nodeid", "vertex", "vertexid", "user", "userid", "name"];

    private static readonly string[] Keys = ["index", "idx", "key", "no", "nr", "num", "number", "row", "seq"];

    private static readonly string[] Weights = ["weight", "weights", "value", "score", "combinedscore", "count", "w"];

    private static readonly string[] Kinds =
        ["node", "vertex", "user", "person", "friend", "author", "coauthor", "gene", "protein", "parent", "child",
        "neighbor", "neighbour", "target", "customer", "item", "product", "movie", "paper"];

    /// <summary>Beginnings of words that name what a vertex is to another of its kind.</summary>
    private static readonly string[] Roles =
    [
        "source", "src", "target", "dest", "dst", "from", "friend", "follow", "neighbo", "contact", "partner",
        "parent", "child", "manager", "boss", "other", "refer", "repl", "recipient", "receiver", "cite", "citi",
        "alter",
    ];

    /// <summary>Whether a name says what a column holds, as <c>Person</c> or <c>author_id</c> do.</summary>
    public static bool IsKindOfVertex(string name) =>
        KeyOf(name) is var key
        && Kinds.Any(kind => key == kind || key == kind + "s" || key == kind + "id" || key == kind + "name");

    /// <summary>Whether a name is that of a row's or a vertex's own key, as <c>ACTIONID</c> is.</summary>
    public static bool IsKey(string name) => KeyOf(name) is var key
        && (key.EndsWith("id", StringComparison.Ordinal) || WordsOf(name).Any(Keys.Contains));

    /// <summary>Whether a name says what a vertex is to another of its kind, as <c>manager_id</c> does.</summary>
    public static bool IsRole(string name) => WordsOf(name).Any(word =>
        word == "to" || Array.Exists(Roles, role => word.StartsWith(role, StringComparison.Ordinal)));

    /// <summary>Whether a header clearly names the two ends of an edge.</summary>
    public static bool NamesEnds(IReadOnlyList<string> names) =>
        Pairs(names).Any(pair => pair.Naming != Naming.Paired || (pair.Source + pair.Target == 1 && pair.Stem != ""));

    /// <summary>Whether two names are those of different things, as <c>userId</c> and <c>movieId</c> are.</summary>
    public static bool NameTwoKinds(string first, string second)
    {
        const int Root = 3;
        string[] a = [.. WordsOf(first).Except(WordsOf(second))], b = [.. WordsOf(second).Except(WordsOf(first))];
        bool IsThing(string[] words) =>
            Array.Exists(words, word => word.Length >= Root && !char.IsDigit(word[0])) && !Array.Exists(words, IsRole);
        return IsThing(a) && IsThing(b) && !Pairs([first, second]).Any()
            && a[0].AsSpan().CommonPrefixLength(b[0]) < Root
            && !b[0].Contains(a[0], StringComparison.Ordinal);
    }

    /// <summary>Whether two names start or end alike, in any language: <c>payer</c> and <c>payee</c>.</summary>
    public static bool AreKin(string first, string second)
    {
        const int Root = 4;
        string a = KeyOf(first), b = KeyOf(second);
        return Math.Min(a.Length, b.Length) > Root && (a[..Root] == b[..Root] || a[^Root..] == b[^Root..]);
    }

    /// <summary>Pairs of names that no edge list would use as ids.</summary>
    public static NamedPair? FindEnds(IReadOnlyList<string> names)
    {
        string[] keys = [.. names.Select(KeyOf)];
        return Things.SelectMany(thing => Directions.Select(end =>
                Find(keys, end.Source + thing, end.Target + thing)
                ?? Find(keys, thing + end.Source, thing + end.Target)))
            .FirstOrDefault(pair => pair is not null)
            ?? Find(keys, "startid", "endid") ?? Find(keys, "startnode", "endnode");
    }

    /// <summary>The plain pair first, if there is one; then, from the left, names that differ in one word.</summary>
    public static IEnumerable<NamedPair> Pairs(IReadOnlyList<string> names)
    {
        if (FindEnds(names) is { } plain)
        {
            yield return plain;
        }

        string[][] words = [.. names.Take(MostColumns).Select(WordsOf)];
        string[] keys = [.. words.Select(name => string.Concat(name))];

        // Where nothing parts the words, as in genea and geneb, the last letter may be the one that differs.
        words = [.. words.Select(name => name is [[_, _, _, .., 'a'] word] ? [word[..^1], "a"] : name)];
        foreach (var (column, name) in words.Index())
        {
            foreach (var (place, word) in name.Index())
            {
                string before = string.Concat(name[..place]), after = string.Concat(name[(place + 1)..]);
                int With(string other) => other == "" ? -1 : Array.IndexOf(keys, before + other + after);
                foreach (var end in Directions.Where(end => end.Source == word && With(end.Target) >= 0))
                {
                    yield return new NamedPair(column, With(end.Target), Naming.Directed, before + after);
                }

                foreach (var mark in Marks.Where(mark => mark.Source == word && With(mark.Target) >= 0))
                {
                    if (With(mark.Third) < 0 && (word != "1" || With("0") < 0))
                    {
                        string stem = before + after;
                        bool isPlain = stem == "" ? word == "u" : Things.Contains(stem) || Kinds.Contains(stem);
                        yield return new NamedPair(
                            column, With(mark.Target), isPlain ? Naming.Plain : Naming.Paired, stem);
                    }
                }
            }
        }
    }

    /// <summary>Without case, spaces or punctuation.</summary>
    public static string KeyOf(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>0 for <c>weight</c>, more for names that say so less surely, and −1 for any other.</summary>
    public static int WeightRank(string name) => Array.IndexOf(Weights, KeyOf(name));

    private static NamedPair? Find(string[] keys, string source, string target) =>
        Array.IndexOf(keys, source) is >= 0 and int first && Array.IndexOf(keys, target) is >= 0 and int second
            ? new NamedPair(first, second, Naming.Plain, "")
            : null;

    /// <summary>In lower case, and without a remark in brackets: <c>:START_ID(Person)</c> has two.</summary>
    private static string[] WordsOf(string name) =>
        [.. Word().Matches(name).Take(MostColumns).Select(word => word.Value.ToLowerInvariant())
            .Where(word => word[0] != '(')];

    [GeneratedRegex(@"\([^()]*\)|\d+|\p{Lu}?[\p{Ll}\p{Lo}\p{M}]+|\p{Lu}+(?!\p{Ll})")]
    private static partial Regex Word();
}
