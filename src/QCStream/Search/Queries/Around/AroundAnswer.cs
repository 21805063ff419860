using QCStream.Models;

namespace QCStream.Search.Queries.Around;

/// <param name="Best">The largest community found that holds the pins, rechecked; or null.</param>
/// <param name="UpperBound">Proved for the whole graph. Below the least size if there is no such community.</param>
/// <param name="FoundAfter">The seconds from the start of the question to the best.</param>
/// <param name="StoppedBy">A proof, the last round, the time limit or a signal.</param>
internal readonly record struct AroundAnswer(Candidate? Best, int UpperBound, double FoundAfter, StopReason StoppedBy);
