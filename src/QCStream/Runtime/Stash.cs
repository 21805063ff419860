namespace QCStream.Runtime;

/// <summary>The passes over the whole graph whose results a resumed run, or a cluster's merge, can reuse.</summary>
internal enum Pass
{
    Peel,
    Ceilings,
    Regions,
}

/// <summary>Keeps the result of a <see cref="Pass"/> for a resumed run. This one keeps nothing.</summary>
internal class Stash
{
    public static Stash None { get; } = new();

    /// <summary>What an earlier attempt at the same run stored, if it is whole.</summary>
    public virtual BinaryReader? TryOpen(Pass pass) => null;

    /// <summary>Replaces the pass's result. The writer may be called at any later checkpoint of the search.</summary>
    public virtual void Put(Pass pass, Action<BinaryWriter> write)
    {
    }

    /// <summary>The pass's writer must not be called any more, since what it reads is gone.</summary>
    public virtual void Withdraw(Pass pass)
    {
    }
}
