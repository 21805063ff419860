using System.Globalization;
using System.Text;
using QCStream.Graphs;
using QCStream.Ingest.Messages;
using QCStream.Ingest.Streams;
using QCStream.Runtime;

namespace QCStream.Runs.Around;

/// <summary>The distinct ids of a file, one a line, in their order.</summary>
internal sealed class QuestionFile(string path, StoredGraph graph, Workspace workspace) : IDisposable
{
    // A vertex, or the complement of an index into the unknown ids.
    private readonly NativeList<int> questions = new(workspace);
    private readonly List<string> unknown = [];

    public long Count => questions.Count;

    public int UnknownCount => unknown.Count;

    /// <summary>Whether a column of integers can hold them all.</summary>
    public bool AreIntegers { get; private set; } = !graph.Ids.AreText;

    /// <summary>
    /// Opens the file, or standard input for <c>-</c>, so that a wrong path is refused before long work.
    /// </summary>
    public static Stream Open(string path) => path == "-" ? Console.OpenStandardInput() : InputFiles.Open(path);

    /// <summary>The vertex, or a negative number if the graph lacks the id.</summary>
    public int VertexOf(long question) => questions[question];

    public string TextOf(long question) =>
        VertexOf(question) is var vertex && vertex >= 0 ? graph.Ids.Text(vertex) : unknown[~vertex];

    public long IntegerOf(long question) => VertexOf(question) is var vertex && vertex >= 0
        ? graph.Ids.Integer(vertex)
        : long.Parse(unknown[~vertex], CultureInfo.InvariantCulture);

    public void Read(Stream source, RunObserver observer, CancellationToken cancel)
    {
        // Another thread does the reading, so that a signal need not wait for a pipe that has stalled.
        using var reader = new StreamReader(new ReadAheadStream(source, cancel),
            new UTF8Encoding(true, throwOnInvalidBytes: true), detectEncodingFromByteOrderMarks: true, 1 << 16);
        using var asked = workspace.Allocate<ulong>((graph.Csr.VertexCount >> 6) + 1);
        HashSet<string> lacking = [];
        long line = 0, firstUnknown = 0, repeats = 0;
        while (ReadLine(reader, ++line) is { } written)
        {
            cancel.ThrowIfCancellationRequested();
            string id = written.Trim();
            int vertex = graph.Ids.Find(written);
            vertex = vertex < 0 && id.Length < written.Length ? graph.Ids.Find(id) : vertex;
            if (vertex >= 0 ? Bitset.Contains(asked.Span, vertex) : id.Length > 0 && !lacking.Add(id))
            {
                repeats++;
            }
            else if (vertex >= 0)
            {
                Bitset.Add(asked.Span, vertex);
                questions.Add(vertex);
            }
            else if (id.Length > 0)
            {
                questions.Add(~unknown.Count);
                firstUnknown = unknown.Count == 0 ? line : firstUnknown;
                AreIntegers &= StoredIds.TryParse(Encoding.UTF8.GetBytes(id), out _);
                unknown.Add(id);
            }
        }

        Announce(observer, firstUnknown, repeats);
    }

    public void Dispose() => questions.Dispose();

    private string? ReadLine(StreamReader reader, long line)
    {
        try
        {
            string? text = reader.ReadLine();
            return text?.Contains('\0') != true ? text : throw NoText($"line {line} holds a NUL");
        }
        catch (DecoderFallbackException)
        {
            throw NoText("it is not UTF-8 text");
        }

        InputException NoText(string cause) =>
            new($"--each {InputFiles.NameOf(path)}: {cause}. Give a plain text file with one id a line.");
    }

    private void Announce(RunObserver observer, long firstUnknown, long repeats)
    {
        string name = InputFiles.NameOf(path);
        if (Count == 0)
        {
            observer.Notice($"{name}: there are no ids, so the tables are empty.");
        }

        if (repeats > 0)
        {
            observer.Notice($"{name}: an id that is repeated gets one row; lines left out: {repeats:N0}.");
        }

        if (unknown.Count > 0)
        {
            observer.Notice($"{name}: the graph lacks {unknown.Count:N0} of the ids, whose rows are null"
                + (AreIntegers || graph.Ids.AreText ? "" : " and make the query column text")
                + $". The first is {Faults.Quote(unknown[0])} in line {firstUnknown}; "
                + NearMiss.Advice(graph, unknown[0]));
        }
    }
}
