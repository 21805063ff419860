namespace QCStream;

/// <summary>Why a search ended.</summary>
public enum StopReason
{
    /// <summary>The largest community is proved optimal, and the others stopped improving.</summary>
    Proof,

    /// <summary>A fixed number of steps brought no progress.</summary>
    Stall,

    /// <summary>A community reached the target size.</summary>
    Target,

    /// <summary>The step limit was reached.</summary>
    Steps,

    /// <summary>The time limit was reached.</summary>
    Time,

    /// <summary>The search was cancelled.</summary>
    Signal,
}
