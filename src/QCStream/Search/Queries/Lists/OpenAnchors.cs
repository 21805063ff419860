namespace QCStream.Search.Queries.Lists;

/// <summary>Vertices that are not yet refuted for a size: the numbers from Start to just below End.</summary>
/// <param name="IsFirst">True for the sets whose anchor one of them is, false for all sets that hold one.</param>
/// <param name="High">None of those sets is larger.</param>
internal readonly record struct OpenAnchors(int Start, int End, bool IsFirst, int High = int.MaxValue);
