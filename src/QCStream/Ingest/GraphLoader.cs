using System.Text;
using QCStream.Graphs;
using QCStream.Ingest.Building;
using QCStream.Ingest.Containers;
using QCStream.Ingest.Ids;
using QCStream.Ingest.Messages;
using QCStream.Ingest.Reading;
using QCStream.Ingest.Streams;
using QCStream.Ingest.Tables;
using QCStream.Runtime;
using QCStream.Storage;

namespace QCStream.Ingest;

/// <summary>The entry point of ingest: reads files or edges, and returns a mapped graph.</summary>
internal static class GraphLoader
{
    private static readonly UTF8Encoding StrictUtf8 = new(false, throwOnInvalidBytes: true);

    /// <summary>
    /// Reads the inputs as one graph. A single .qcg file is only mapped, unless a durable copy is asked for.
    /// </summary>
    /// <param name="storeAt">Where the .qcg file appears once it is whole. Without it the graph lives in
    /// scratch.</param>
    /// <param name="durable">Whether that file is synced to disk.</param>
    public static StoredGraph Load(
        IReadOnlyList<string> inputs,
        ReadOptions options,
        Workspace workspace,
        RunObserver observer,
        CancellationToken cancel,
        string? storeAt = null,
        bool durable = false)
    {
        ReadOptionText.Validate(options);
        StoredGraph graph = IsStored(inputs) && !(durable && storeAt is not null)
            ? Suit(QcgFile.Open(InputFiles.Open(inputs[0]), InputFiles.NameOf(inputs[0]), workspace.Pool), inputs[0],
                options)
            : Read(inputs, options, workspace, observer, storeAt, durable, ReadContext.DefaultChunkSize, cancel);
        Telemetry.EdgesRead.Add(graph.Csr.EdgeCount + graph.SelfLoops + graph.Duplicates);
        return graph;
    }

    /// <summary>Maps one .qcg file for local questions, which check only the parts that they read.</summary>
    public static StoredGraph Map(string path, ReadOptions options) =>
        Suit(QcgFile.Map(InputFiles.Open(path), InputFiles.NameOf(path)), path, options);

    /// <summary>Whether the inputs are one .qcg file.</summary>
    public static bool IsStored(IReadOnlyList<string> inputs)
    {
        if (inputs is not [string path] || !File.Exists(path) || InputFiles.LengthOf(path) == 0)
        {
            return false;
        }

        using FileStream file = InputFiles.Open(path);
        Span<byte> start = stackalloc byte[4];
        return start[..file.Read(start)].SequenceEqual(QcgHeader.Magic[..4]);
    }

    /// <summary>The files that a load reads: each folder gives way to its parts, in the order of their names.</summary>
    public static IReadOnlyList<string> ExpandInputs(IReadOnlyList<string> inputs) => InputList.Expand(inputs);

    public static StoredGraph FromEdges(
        IEnumerable<(long, long)> edges, Workspace workspace, CancellationToken cancel = default) =>
        FromEdges(edges, IdType.Integers, (sink, u, v) => sink.Add(u, v), workspace, cancel);

    /// <summary>The ids stay text, even where they spell numbers.</summary>
    public static StoredGraph FromEdges(
        IEnumerable<(string, string)> edges, Workspace workspace, CancellationToken cancel = default) =>
        FromEdges(edges, IdType.Text, (sink, u, v) => sink.Add(LabelOf(u), LabelOf(v)), workspace, cancel);

    /// <param name="chunkSize">How many bytes of text a worker takes at a time; the result does not depend on
    /// it.</param>
    internal static StoredGraph Read(
        IReadOnlyList<string> inputs,
        ReadOptions options,
        Workspace workspace,
        RunObserver observer,
        string? storeAt,
        bool durable,
        int chunkSize,
        CancellationToken cancel) => WithDiskCheck(workspace, storeAt, () =>
    {
        List<string> files = InputList.Expand(inputs, (folder, message) => observer.Notice($"{folder}: {message}"));
        string name = InputFiles.NameOf(inputs[0]) + (inputs.Count > 1 ? " and the other inputs" : "");
        long[] lengths = [.. files.Select(InputFiles.LengthOf)];
        using var output = new GraphOutput(workspace, storeAt, durable);
        using var builder = new GraphBuilder(workspace, cancel, options.Mutual);
        var context = new ReadContext(options, workspace, builder, observer, cancel)
        {
            ChunkSize = chunkSize,
            TotalBytes = files.Contains("-") ? 0 : lengths.Sum(),
            SoleOutput = files.Count == 1 ? output : null,
        };
        var notes = new TableNotes();
        try
        {
            new Unpacker(context, new SourceReader(context, notes).Read).ReadAll(files, lengths);
        }
        catch
        {
            context.Stored?.Dispose();
            throw;
        }

        if (context.Stored is { } stored)
        {
            return output.Publish(Suit(stored, files[0], options));
        }

        builder.TakeRange();
        if (builder.IsEmpty)
        {
            throw Faults.In(name, options.MinWeight is null
                ? "the input is empty: it has no edges. Check the export or download that made it."
                : "there are no edges that reach --min-weight. Lower it.");
        }

        IdType ids = context.NeedsTextIds ? IdType.Text : options.Ids == IdType.Labels ? IdType.Auto : options.Ids;
        var rules = new IdRules(ids, message => context.Notice(name, message), context.MissingValue);
        StoredGraph graph = builder.Build(rules, output);
        if (builder.OneWayEdges > 0)
        {
            context.Notice(name, $"--mutual drops {builder.OneWayEdges} of {builder.OneWayEdges + graph.Csr.EdgeCount} "
                + "edges, which are listed from one end only.");
        }

        GraphDoubts.Announce(graph, name, context, notes);
        return output.Publish(graph);
    });

    /// <summary>A stored graph has no columns or weights, so options about them are refused.</summary>
    private static StoredGraph Suit(StoredGraph graph, string path, ReadOptions options)
    {
        string? option = options.MinWeight is not null ? "--min-weight"
            : options.Columns is not null ? "--columns"
            : options.Mutual ? "--mutual"
            : options.Bipartite ? "--bipartite"
            : options.Ids == IdType.Labels ? "--ids"
            : options.Format is not (GraphFormat.Auto or GraphFormat.Qcg) ? "--format"
            : options.Ids == (graph.Ids.AreText ? IdType.Integers : IdType.Text) ? "--ids"
            : null;
        if (option is null)
        {
            return graph;
        }

        graph.Dispose();
        throw Faults.In(
            InputFiles.NameOf(path), $"{option} cannot change a .qcg file. Give it when you ingest the source.");
    }

    private static StoredGraph FromEdges<T>(
        IEnumerable<(T, T)> edges, IdType ids, Action<EdgeSink, T, T> add, Workspace workspace,
        CancellationToken cancel) =>
        WithDiskCheck(workspace, null, () =>
        {
            using var output = new GraphOutput(workspace, null, durable: false);
            using var builder = new GraphBuilder(workspace, cancel);
            EdgeSink sink = builder.SinkOf(0);
            foreach (var (u, v) in edges)
            {
                cancel.ThrowIfCancellationRequested();
                add(sink, u, v);
            }

            builder.TakeRange();
            return builder.IsEmpty
                ? throw new InputException("The graph is empty: it has no edges. Pass at least one.")
                : output.Publish(builder.Build(new IdRules(ids, _ => { }), output));
        });

    private static byte[] LabelOf(string? id)
    {
        try
        {
            byte[] label = StrictUtf8.GetBytes(id ?? "");
            return label.Length is > 0 and <= IdKey.MaxLabel && !label.Contains((byte)0)
                ? label
                : throw new InputException(
                    $"The id {Faults.Quote(id ?? "")} is empty, over 64 KiB or holds a NUL. Replace it.");
        }
        catch (EncoderFallbackException error)
        {
            throw new InputException("An id holds half of a surrogate pair, which is no text. Replace it.", error);
        }
    }

    private static StoredGraph WithDiskCheck(Workspace workspace, string? storeAt, Func<StoredGraph> load)
    {
        try
        {
            return load();
        }
        catch (IOException error) when (Failures.IsDiskFull(error))
        {
            string place = storeAt is null || !error.Message.Contains(GraphOutput.DraftMark, StringComparison.Ordinal)
                ? $"scratch files in {workspace.Folder}. Free some space, or choose another --work-dir"
                : $"{storeAt}. Free some space, or choose another place";
            throw new IOException($"The disk is full: no space is left for {place}.", error.HResult);
        }
    }
}
