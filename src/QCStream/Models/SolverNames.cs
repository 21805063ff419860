namespace QCStream.Models;

/// <summary>Numbers the few names of methods, so that a set carries its own in a byte. Thread-safe.</summary>
internal sealed class SolverNames
{
    private readonly Lock gate = new();
    private volatile string[] names = [];

    public string this[byte number] => names[number];

    public byte NumberOf(string name)
    {
        if (Array.IndexOf(names, name) is >= 0 and var known)
        {
            return (byte)known;
        }

        lock (gate)
        {
            names = names.Contains(name) ? names : [.. names, name];
            return checked((byte)Array.IndexOf(names, name));
        }
    }
}
