using QCStream.Models;
using QCStream.Runtime;

namespace QCStream.Search.Queries.Largest;

/// <summary>What a search carries from round to round, and so what a checkpoint holds.</summary>
internal sealed class RoundState
{
    private const int FormatVersion = 1;

    public int Round { get; set; }

    public long Steps { get; set; }

    /// <summary>The local search's steps since it last made progress.</summary>
    public long IdleSteps { get; set; }

    /// <summary>The prover's steps since the gap last narrowed.</summary>
    public long IdleProofSteps { get; set; }

    public double Seconds { get; set; }

    public double FoundAfter { get; set; }

    public List<TimelinePoint> Timeline { get; private init; } = [];

    public IReadOnlyList<Candidate> Communities { get; set; } = [];

    /// <summary>The prover's own state; empty before it has one.</summary>
    public byte[] Proof { get; set; } = [];

    public static RoundState Read(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        if (reader.ReadInt32() != FormatVersion)
        {
            throw new InputException("The checkpoint comes from a newer QCStream; upgrade, or run without --resume.");
        }

        return new RoundState
        {
            Round = reader.ReadInt32(),
            Steps = reader.ReadInt64(),
            IdleSteps = reader.ReadInt64(),
            IdleProofSteps = reader.ReadInt64(),
            Seconds = reader.ReadDouble(),
            FoundAfter = reader.ReadDouble(),
            Timeline = [.. Enumerable.Range(0, reader.ReadInt32())
                .Select(_ => new TimelinePoint(reader.ReadDouble(), reader.ReadInt32(), reader.ReadInt32()))],
            Communities = [.. Enumerable.Range(0, reader.ReadInt32())
                .Select(_ => new Candidate(reader.ReadArray<int>(), reader.ReadString()))],
            Proof = reader.ReadArray<byte>(),
        };
    }

    public byte[] ToBytes()
    {
        var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(FormatVersion);
        writer.Write(Round);
        writer.Write(Steps);
        writer.Write(IdleSteps);
        writer.Write(IdleProofSteps);
        writer.Write(Seconds);
        writer.Write(FoundAfter);
        writer.Write(Timeline.Count);
        foreach (var (seconds, size, upperBound) in Timeline)
        {
            writer.Write(seconds);
            writer.Write(size);
            writer.Write(upperBound);
        }

        writer.Write(Communities.Count);
        foreach (Candidate community in Communities)
        {
            writer.WriteArray<int>(community.Members);
            writer.Write(community.Solver);
        }

        writer.WriteArray<byte>(Proof);
        return stream.ToArray();
    }
}
