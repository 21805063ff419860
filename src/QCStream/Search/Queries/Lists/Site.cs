using QCStream.Models;

namespace QCStream.Search.Queries.Lists;

/// <summary>A set to search from again, in the whole graph's numbers.</summary>
/// <param name="ToBeat">Only a larger community is news.</param>
/// <param name="IgnoreUpTo">The vertices of communities up to this size may be taken.</param>
/// <param name="Effort">Null to extend only.</param>
/// <param name="Qualifies">False for the union of two communities.</param>
internal sealed record Site(Candidate Start, int ToBeat, int IgnoreUpTo, Effort? Effort, bool Qualifies = true);
