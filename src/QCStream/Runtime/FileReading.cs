namespace QCStream.Runtime;

/// <summary>How a file was read.</summary>
/// <param name="FirstEdges">Those in its first lines, before any filter. Empty for a format that is no table.</param>
internal sealed record FileReading(string Name, Decision[] Decisions, (string Source, string Target)[] FirstEdges)
{
    public const int MostEdges = 5;
}

/// <summary>The answer to one question about a file, with the signs that spoke for it.</summary>
internal sealed record Decision(string Question, string Answer, string[] Reasons);
