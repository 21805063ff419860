namespace QCStream;

/// <summary>
/// A file or an option that the user must correct. The message names the place, the cause and the remedy.
/// </summary>
public sealed class InputException : Exception
{
    internal InputException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}
