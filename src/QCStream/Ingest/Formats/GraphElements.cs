using System.Globalization;
using System.Text;
using QCStream.Ingest.Ids;
using QCStream.Ingest.Literals;
using QCStream.Ingest.Messages;
using QCStream.Ingest.Reading;
using QCStream.Ingest.Tables;

namespace QCStream.Ingest.Formats;

/// <summary>
/// Takes the vertices and edges of a document one by one, in any order, and applies the options to them. Only
/// <c>--ids label</c> makes it remember anything: the labels, and the edges that come before their vertices.
/// </summary>
internal sealed class GraphElements(string name, ReadContext context)
{
    /// <summary>How deep the elements of a document may be nested. Drawing programs reach about 15.</summary>
    public const int MostDepth = 100;

    private readonly bool usesLabels = context.Options.Ids == IdType.Labels;
    private readonly Dictionary<string, byte[]> labelOf = [];
    private readonly HashSet<string> taken = [];
    private readonly List<(long Line, string Source, string Target, bool IsUndirected)> waiting = [];
    private bool hasZeroWeight;
    private int graphs;

    public int Labels => labelOf.Count;

    public bool NeedsDirection => context.Options.Mutual;

    public InputException Error(long line, string message) => Faults.At(name, line, message);

    public void BeginGraph(long line)
    {
        if (++graphs > 1)
        {
            throw Error(line, "a second graph begins here. Save the one to read in a file of its own.");
        }
    }

    public void CheckDepth(long line, int depth)
    {
        context.Cancel.ThrowIfCancellationRequested();
        if (depth > MostDepth)
        {
            throw Error(line, $"elements are nested deeper than the limit of {MostDepth}. Flatten the graph.");
        }
    }

    /// <summary>Null for a weight that is absent or, if no option asks for it, is no number.</summary>
    public double? Weight(long line, string? text) => text is null ? null
        : Digits.TryReadReal(Encoding.UTF8.GetBytes(text.Trim()), out double weight) ? weight
        : context.Options.MinWeight is null ? null
        : throw Error(line, $"the weight {Faults.Quote(text)} is no number. Correct it, or leave out --min-weight.");

    public void AddVertex(long line, string? id, string? label)
    {
        byte[] bytes = Checked(line, usesLabels && id is not null ? LabelFor(line, id, label) : id);
        if (usesLabels && !labelOf.TryAdd(id!, bytes))
        {
            throw Error(line, $"a second vertex has the id {Faults.Quote(id!)}. Remove one.");
        }

        context.Builder.SinkOf(0).AddVertex(bytes);
    }

    public void AddEdge(long line, string? source, string? target, bool isUndirected, double? weight)
    {
        if (source is null || target is null)
        {
            throw Error(line, "an edge lacks its source or its target. Complete it, or remove it.");
        }

        hasZeroWeight |= weight == 0;
        if (context.Options.MinWeight is { } least && least > (weight
            ?? throw Error(line, "an edge has no weight. Give it one, or leave out --min-weight.")))
        {
            return;
        }

        if (!usesLabels)
        {
            context.Builder.SinkOf(0, isUndirected).Add(Checked(line, source), Checked(line, target));
        }
        else if (!TryAddLabelled(source, target, isUndirected))
        {
            waiting.Add((line, source, target, isUndirected));
        }
    }

    public void Finish()
    {
        foreach (var (line, source, target, isUndirected) in waiting)
        {
            if (!TryAddLabelled(source, target, isUndirected))
            {
                throw Error(line, $"the vertex {Faults.Quote(labelOf.ContainsKey(source) ? target : source)} is not "
                    + "declared, so it has no label. Declare it, or leave out --ids label.");
            }
        }

        if (hasZeroWeight && context.Options.MinWeight is null)
        {
            ZeroWeights.Announce(name, "their attributes", context);
        }
    }

    private bool TryAddLabelled(string source, string target, bool isUndirected)
    {
        if (!labelOf.TryGetValue(source, out byte[]? u) || !labelOf.TryGetValue(target, out byte[]? v))
        {
            return false;
        }

        context.Builder.SinkOf(0, isUndirected).Add(u, v);
        return true;
    }

    /// <summary>Labels that spell one integer, as <c>1</c> and <c>1.0</c> do, could become one vertex.</summary>
    private string LabelFor(long line, string id, string? label) => string.IsNullOrEmpty(label)
        ? throw Error(line, $"the vertex {Faults.Quote(id)} has no label. Give it one, or leave out --ids label.")
        : taken.Add(Digits.TryReadInteger(Encoding.UTF8.GetBytes(label), padded: false, out long number)
            ? number.ToString(CultureInfo.InvariantCulture)
            : label) ? label
        : throw Error(line, $"the label {Faults.Quote(label)} is not unique. Change it, or leave out --ids label.");

    private byte[] Checked(long line, string? id)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(id ?? "");
        return IdChecks.FaultOf(bytes, context.Options.Ids) is { } fault ? throw Error(line, fault) : bytes;
    }
}
