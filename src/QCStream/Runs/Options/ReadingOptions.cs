using QCStream.Ingest.Messages;
using static QCStream.Runs.Options.OptionText;

namespace QCStream.Runs.Options;

/// <summary>The rows of <see cref="RunOptions"/> that say how the input is read.</summary>
internal static class ReadingOptions
{
    public static IReadOnlyList<RunOption> All { get; } =
    [
        Read("format", "FORMAT", $"One of {string.Join(", ", ReadOptionText.Formats)}. Default: from the content.",
            (o, text) => o with { Format = ReadOptionText.Parse(text, null, null, null, null).Format },
            o => ReadOptionText.NameOf(o.Format)),
        Read("ids", string.Join('|', ReadOptionText.IdTypes),
            "The type of the vertex ids, or the labels of a graph file. Default: integers if all are.",
            (o, text) => o with { Ids = ReadOptionText.Parse(null, text, null, null, null).Ids },
            o => ReadOptionText.NameOf(o.Ids)),
        Read("columns", "A,B[,W]", "The id columns, and the weight column, by name or by position from 1.",
            (o, text) => o with { Columns = text }, o => o.Columns),
        Read("header", string.Join('|', ReadOptionText.HeaderModes),
            "Whether the first line is a header and not an edge.",
            (o, text) => o with { Header = ReadOptionText.Parse(null, null, null, text, null).Header },
            o => ReadOptionText.NameOf(o.Header)),
        Read("min-weight", "W", "Skip edges that weigh less.",
            (o, text) => o with { MinWeight = ReadOptionText.Parse(null, null, null, null, text).MinWeight },
            o => Show(o.MinWeight)),
        Read("weight", "NAME", "The column or edge attribute that --min-weight reads. Default: from the names.",
            (o, text) => o with { Weight = Name(text) }, o => o.Weight),
        Read("encoding", "NAME", "The code page of text that is not Unicode, such as windows-1251.",
            (o, text) => o with { Encoding = text }, o => o.Encoding),
        Read("mutual", null, "Keep only the edges that are listed from both ends.",
            (o, text) => o with { Mutual = Switch(text) }, o => o.Mutual ? "true" : null),
        Read("bipartite", null, "Keep the ids of the two columns apart, as r7 and c7.",
            (o, text) => o with { Bipartite = Switch(text) }, o => o.Bipartite ? "true" : null),
    ];

    private static RunOption Read(
        string name, string? placeholder, string help, Func<ReadOptions, string, ReadOptions> set,
        Func<ReadOptions, string?> get) =>
        new(OptionGroups.Read, name, placeholder, help, (s, text) => s with { Read = set(s.Read, text) },
            s => get(s.Read));
}
