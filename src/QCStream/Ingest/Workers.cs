using QCStream.Runtime;

namespace QCStream.Ingest;

/// <summary>
/// How many workers a stage of ingest takes. Each touches megabytes of buffers of its own, which only pays while it
/// has a core.
/// </summary>
internal static class Workers
{
    /// <summary>A profile stands for a machine with a core for each thread.</summary>
    public static int ToCompute(Workspace workspace) =>
        WorkProfile.Current is null ? Math.Min(workspace.Threads, Environment.ProcessorCount) : workspace.Threads;

    /// <summary>One may wait for the disk while another has the core.</summary>
    public static int ToRead(Workspace workspace) => Math.Min(workspace.Threads, 2 * ToCompute(workspace));

    /// <summary>The pool's loop, on the workers that <see cref="ToCompute"/> gives.</summary>
    public static void Compute(Workspace workspace, int count, Action<int, int> body)
    {
        int workers = ToCompute(workspace), taken = 0;
        if (workers == workspace.Threads)
        {
            workspace.Pool.For(count, body);
            return;
        }

        workspace.Pool.Run(Math.Min(workers, count), worker =>
        {
            try
            {
                for (int index; (index = Interlocked.Increment(ref taken) - 1) < count;)
                {
                    body(worker, index);
                }
            }
            finally
            {
                Volatile.Write(ref taken, count);
            }
        });
    }
}
