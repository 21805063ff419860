using System.Diagnostics;
using System.Text;
using QCStream.Graphs;
using QCStream.Ingest;
using QCStream.Runs.Options;
using QCStream.Runs.Results;
using QCStream.Runtime;
using QCStream.Search.Queries.Around;
using QCStream.Storage;

namespace QCStream.Runs.Around;

/// <summary>
/// One question for each id of a file, on all threads. Whatever fails, an earlier result stays whole.
/// </summary>
/// <param name="settings">With an output.</param>
internal sealed class EachJob(RunSettings settings, string idsPath, RunObserver observer)
{
    public const string Record = "around.json";

    /// <summary>
    /// Many enough that threads seldom wait for a batch's last question, few enough to hold their answers.
    /// </summary>
    private const int BatchPerThread = 4096;

    private static readonly string[] Files = [ResultFolder.Members, AnswerTables.Answers, Record];

    /// <summary>A signal publishes the rows so far as interrupted, or throws if none has an answer yet.</summary>
    public EachRecord Run(CancellationToken signal)
    {
        Check();
        using var ids = QuestionFile.Open(idsPath);
        using var output = OutputFolder.Open(settings.Output!, Files);
        using var workspace = settings.Limits.CreateWorkspace(spillTo: output.Work);
        output.Sweep();
        try
        {
            using var graph = LocalQuestions.Load(settings, workspace, observer, signal);
            using var questions = new QuestionFile(idsPath, graph, workspace);
            questions.Read(ids, observer, signal);
            EachRecord record = Write(output.BeginDraft(), graph, questions, workspace, signal);
            output.Publish();
            return record;
        }
        finally
        {
            output.Sweep();
        }
    }

    private void Check()
    {
        settings.Validate();
        string output = settings.Output!;
        if (idsPath == "-" && settings.Inputs.Contains("-"))
        {
            throw new InputException("--each - and the input cannot both be standard input; put one in a file.");
        }

        if (ResultFolder.HasRecord(output))
        {
            throw new InputException($"--out {output}: it holds the result of a run; choose another folder.");
        }

        foreach (string input in GraphLoader.FilesOf(settings.Inputs, settings.Read).Append(idsPath))
        {
            if (Files.Any(name => Posix.AreSameFile(input, Path.Combine(output, name))))
            {
                throw new InputException(
                    $"--out {output}: the result would replace the input {input}; choose another folder.");
            }
        }
    }

    private EachRecord Write(
        string draft, StoredGraph graph, QuestionFile questions, Workspace workspace, CancellationToken signal)
    {
        long start = Stopwatch.GetTimestamp();
        using var tables = new AnswerTables(draft, questions, graph, workspace);
        var searches = new AroundSearch?[workspace.Threads];
        try
        {
            do
            {
                tables.Append(AskBatch(tables.Rows, graph, questions, searches, workspace, signal));
            }
            while (tables.Rows < questions.Count && !signal.IsCancellationRequested);
        }
        finally
        {
            Array.ForEach(searches, search => search?.Dispose());
        }

        if (tables.Found == 0 && tables.Proved == 0)
        {
            signal.ThrowIfCancellationRequested();
        }

        RunSettings inEffect = settings with { Search = LocalQuestions.InEffect(settings.Search) };
        var record = new EachRecord
        {
            Version = RunFacts.Version,
            Status = tables.IsComplete ? RunRecord.Complete : RunRecord.Interrupted,
            Inputs = settings.Inputs,
            Fingerprint = graph.Fingerprint,
            Model = ModelRecord.Of(inEffect.Search),
            Questions = questions.Count,
            Rows = tables.Rows,
            Unknown = questions.UnknownCount,
            Found = tables.Found,
            Proved = tables.Proved,
            Communities = tables.Communities,
            Checksums = tables.Finish(),
            Seconds = Math.Round(Stopwatch.GetElapsedTime(start).TotalSeconds, 4),
            Options = RunOptions.All
                .Where(option => LocalQuestions.Takes(option) && option.Get(inEffect) is not null)
                .ToDictionary(option => option.Field, option => option.Get(inEffect)!),
        };
        using var file = DurableFile.Create(Path.Combine(draft, Record));
        file.Write(Encoding.UTF8.GetBytes(record.ToJson()));
        file.Flush(flushToDisk: true);
        return record;
    }

    /// <summary>
    /// The next rows. After a signal they end before the first question that was not begun, and those that it cut short
    /// have their best so far.
    /// </summary>
    private AroundAnswer?[] AskBatch(
        long first, StoredGraph graph, QuestionFile questions, AroundSearch?[] searches, Workspace workspace,
        CancellationToken signal)
    {
        var rows = new AroundAnswer?[Math.Min(questions.Count - first, BatchPerThread * workspace.Threads)];
        long done = first;
        workspace.Pool.For(rows.Length, (worker, i) =>
        {
            if (questions.VertexOf(first + i) is >= 0 and var vertex && !signal.IsCancellationRequested)
            {
                searches[worker] ??= LocalQuestions.CreateSearch(graph, settings.Search, workspace);
                rows[i] = searches[worker]!.Ask([vertex], signal);
            }

            observer.Searched((double)Interlocked.Increment(ref done) / questions.Count);
        });
        return [.. rows.TakeWhile((row, i) => row is not null || questions.VertexOf(first + i) < 0)];
    }
}
