using QCStream.Runtime;

namespace QCStream.Runs.Options;

/// <summary>Turns the user's limits into a workspace.</summary>
internal static class Machine
{
    /// <param name="spillTo">The folder for scratch files if the user named none.</param>
    public static Workspace CreateWorkspace(this ResourceLimits limits, string? spillTo = null)
    {
        OptionChecks.Validate(limits);
        int threads = limits.Threads ?? Environment.ProcessorCount;
        while (limits.Threads is null && threads > 1 && OptionChecks.MemoryNeeded(threads) > limits.Memory)
        {
            threads--;
        }

        var workspace = new Workspace(threads, limits.Memory, limits.WorkDirectory ?? spillTo);
        try
        {
            if (limits.WorkDirectory is not null)
            {
                workspace.CreateScratchFile().Dispose();
            }

            return workspace;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            workspace.Dispose();
            throw new InputException(
                $"--work-dir {limits.WorkDirectory}: cannot write there ({error.Message}); choose another folder.",
                error);
        }
    }
}
