using QCStream.Models;

namespace QCStream.Search.Queries.Lists;

/// <summary>What one region carries from round to round. Only the worker that has the region touches it.</summary>
internal sealed class Region(int index, int start, int end)
{
    public int Index => index;

    public int Start => start;

    public int End => end;

    /// <summary>Finds that wait for a later band.</summary>
    public FindStore.Entry Waiting { get; } = new();

    /// <summary>This round's communities, in their order. Once the reservations are settled, those that lost.</summary>
    public FindStore.Entry Proposals { get; } = new();

    /// <summary>
    /// The hints that are dealt here and not yet taken up, by their place in the list; the largest last.
    /// </summary>
    public List<int> Hints { get; } = [];

    /// <summary>The weakest reservation among this round's proposals.</summary>
    public int LeastRank { get; set; } = int.MaxValue;

    /// <summary>Numbers the searches, so that each has a random seed of its own.</summary>
    public int Searches { get; set; }

    public long Steps { get; set; }

    /// <summary>Whether the last round ran to its end, and all its proposals won.</summary>
    public bool IsSettled { get; set; }

    /// <summary>
    /// The anchors that the exact pass has not reached, or has refuted only given this round's proposals.
    /// Null before that pass.
    /// </summary>
    public List<int>? Unproved { get; set; }

    /// <summary>Whether the exact pass could not rule out a community of free vertices here.</summary>
    public bool IsOpen { get; set; }

    /// <summary>Whether it could not rule out one that overlaps the list.</summary>
    public bool HasUnlisted { get; set; }

    /// <summary>Finds that wait for an <see cref="Eviction"/>, in the whole graph's numbers.</summary>
    public List<Candidate> Late { get; } = [];

    /// <summary>The anchors of the next exact pass, which follows that eviction.</summary>
    public SortedSet<int> Postponed { get; } = [];
}
