using QCStream.Runtime;

namespace QCStream.Ingest.Tables;

/// <summary>A piece of evidence for an answer or, with negative points, against it.</summary>
/// <param name="Says">How <c>stats</c> and errors put it.</param>
internal readonly record struct Sign(int Points, string Says, bool Shows = true)
{
    /// <summary>The points of a sign that no others outweigh.</summary>
    public const int RulesOut = -100;
}

/// <summary>An answer to a question about a table, with the signs that show for and against it.</summary>
/// <param name="Name">How messages call it.</param>
/// <param name="Remedy">How a user asks for it.</param>
internal sealed record Answer<T>(T Value, string Name, string Remedy, params Sign[] Signs)
{
    public Sign[] Signs { get; } = Array.FindAll(Signs, sign => sign.Shows);

    public int Score => Signs.Sum(sign => sign.Points);

    public string? RuledOutBy => Array.Find(Signs, sign => sign.Points == Sign.RulesOut).Says;
}

/// <summary>
/// The one rule by which a table is read. Each question (which separator, is this line a header, which layout, which
/// two columns) has a few answers, and each answer scores the points of its signs. The highest score is taken, the
/// earlier answer on a tie. If the next is less than a clear lead behind, the user hears of both.
/// </summary>
internal sealed class Choice<T>(IEnumerable<Answer<T>> answers)
{
    /// <summary>A sign of one point breaks a tie, but leaves the doubt.</summary>
    private const int ClearLead = 2;

    /// <summary>The best first.</summary>
    public List<Answer<T>> Ranked { get; } = [.. answers.OrderByDescending(answer => answer.Score)];

    public Answer<T> Best => Ranked[0];

    public Answer<T>? Rival =>
        Ranked is [_, { RuledOutBy: null } next, ..] && Best.Score - next.Score < ClearLead ? next : null;

    /// <summary>The notice of a near tie, or null.</summary>
    public string? Doubt =>
        Rival is { } rival ? $"read {Best.Name}, but {rival.Name} could be right too; {rival.Remedy}." : null;

    public Decision Explain(string question) => new(question, Best.Name,
        [.. Best.Signs.Where(sign => sign.Points > 0).OrderByDescending(sign => sign.Points)
            .Select(sign => sign.Says)]);
}
