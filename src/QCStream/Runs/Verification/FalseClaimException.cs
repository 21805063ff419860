using System.Diagnostics.CodeAnalysis;

namespace QCStream.Runs.Verification;

/// <summary>Something that a result says and its graph contradicts.</summary>
internal sealed class FalseClaimException(string message) : Exception(message)
{
    public static void Unless([DoesNotReturnIf(false)] bool holds, string where, string claim)
    {
        if (!holds)
        {
            throw new FalseClaimException($"{where}: {claim}.");
        }
    }

    public static void UnlessEqual<T>(T claimed, T actual, string? where, string figure)
    {
        if (!EqualityComparer<T>.Default.Equals(claimed, actual))
        {
            string place = where is null ? "" : $"{where}: ";
            throw new FalseClaimException($"{place}{figure} is given as {claimed}, but is {actual}.");
        }
    }
}
