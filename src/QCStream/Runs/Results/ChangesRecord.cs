namespace QCStream.Runs.Results;

/// <summary>What run.json says of the changes since the previous result. changes.parquet has them all.</summary>
/// <param name="TouchedVertices">Those that gained or lost an edge. Null if the list could not be continued.</param>
/// <param name="Counts">The lineages by their change.</param>
/// <param name="Largest">The changes of the largest communities, other than <c>same</c>.</param>
internal sealed record ChangesRecord(
    int? TouchedVertices, IReadOnlyDictionary<string, int> Counts, IReadOnlyList<ChangeRecord> Largest);

/// <summary>
/// The rank and the size are null where a lineage has ended, and the previous size where it has begun.
/// </summary>
internal sealed record ChangeRecord(string Change, string LineageId, int? Rank, int? Size, int? PreviousSize);
