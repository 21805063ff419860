using System.CommandLine;
using System.Globalization;

namespace QCStream.Cli.Show;

/// <summary>The options that select communities of a result. A community must meet each kind that is given.</summary>
internal sealed class SelectionOptions
{
    private readonly Option<string[]> ranks =
        Repeated("--rank", "N", "Only the community of this rank; 1 is the largest. May be repeated.");

    private readonly Option<string[]> vertices = Repeated(
        "--vertex", "V", "Only the communities that hold this id. If it is repeated, they must hold them all.");

    private readonly Option<string[]> families =
        Repeated("--family", "ID", "Only the communities with this family_id. May be repeated.");

    public SelectionOptions(Command command)
    {
        command.Add(ranks);
        command.Add(vertices);
        command.Add(families);
    }

    public Selection Bind(ParseResult parsed, SavedResult result) => new(
        [.. (parsed.GetValue(ranks) ?? []).Select(text => RankOf(text, result))], parsed.GetValue(vertices) ?? [],
        FamiliesOf(parsed.GetValue(families) ?? [], result));

    private static Option<string[]> Repeated(string name, string value, string help) =>
        new(name) { Description = help, HelpName = value, Arity = ArgumentArity.OneOrMore };

    private static int RankOf(string text, SavedResult result) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int rank)
        && rank >= 1 && rank <= result.CommunityCount ? rank
        : throw new InputException(result.CommunityCount == 0
            ? $"--rank {text}: {result.Folder} has no communities."
            : $"--rank must be from 1 to {result.CommunityCount}, the communities of {result.Folder}, not '{text}'.");

    private static HashSet<string> FamiliesOf(string[] ids, SavedResult result)
    {
        HashSet<string> wanted = [.. ids];
        var known = result.ReadFamilies().Select(family => family.Id).Where(wanted.Contains).Take(wanted.Count);
        return wanted.Except(known).FirstOrDefault() is not { } unknown ? wanted
            : throw new InputException($"--family '{unknown}': {result.Folder} has " + (result.FamilyCount == 0
                ? "no families."
                : "no such family; give a family_id of its families.parquet."));
    }
}

/// <summary>Which communities were asked for.</summary>
internal sealed record Selection(HashSet<int> Ranks, string[] Vertices, HashSet<string> Families)
{
    public bool IsAll => Ranks.Count + Vertices.Length + Families.Count == 0;

    /// <summary>No later rank is selected.</summary>
    public int LastRank { get; } = Ranks.Count == 0 ? int.MaxValue : Ranks.Max();

    /// <summary>Why a selection came out empty.</summary>
    public string NoneFound => Vertices.Length == 0
        ? "none of these ranks is in one of these families."
        : $"no {(Ranks.Count + Families.Count == 0 ? "listed" : "selected")} community holds "
            + $"'{string.Join("' and '", Vertices)}'; qcstream around searches the graph for one.";

    public bool Includes(Community community) => (Ranks.Count == 0 || Ranks.Contains(community.Rank))
        && (Families.Count == 0 || Families.Contains(community.FamilyId ?? ""))
        && Array.TrueForAll(Vertices, vertex => community.Members.Contains(vertex));
}
