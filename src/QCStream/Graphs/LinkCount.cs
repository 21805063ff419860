namespace QCStream.Graphs;

/// <summary>A vertex, and how many neighbours it has in some set.</summary>
internal readonly record struct LinkCount(int Vertex, int Links);
