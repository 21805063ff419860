using System.Text;
using QCStream.Models;
using QCStream.Runtime;

namespace QCStream.Search.Queries.Every;

/// <summary>
/// What a whole list carries from band to band, and so what its checkpoint holds: a mark, a version, and these
/// fields as <see cref="BinaryWriter"/> writes them.
/// </summary>
/// <param name="Outcome">The list so far, and what is known of rank 1.</param>
/// <param name="NextSize">The seeds of all larger sizes have had their turn.</param>
/// <param name="Seconds">Spent by the attempts so far.</param>
internal sealed record ListState(SearchOutcome Outcome, int NextSize, double Seconds)
{
    // Where a checkpoint of rounds has its version, so that an earlier release refuses this one as newer.
    private const int Mark = 0x4C4C4151;
    private const int FormatVersion = 1;

    public static bool IsOne(byte[]? bytes) => bytes?.Length >= sizeof(int) && BitConverter.ToInt32(bytes) == Mark;

    public static ListState Read(byte[] bytes, int vertices, Workspace workspace)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes, sizeof(int), bytes.Length - sizeof(int)));
        if (reader.ReadInt32() != FormatVersion)
        {
            throw new InputException("The checkpoint comes from a newer QCStream; upgrade, or run without --resume.");
        }

        var (nextSize, seconds, bound) = (reader.ReadInt32(), reader.ReadDouble(), reader.ReadInt32());
        return new ListState(new SearchOutcome
        {
            UpperBound = bound,
            RemainderBound = bound,
            StoppedBy = StopReason.Stall,
            Searched = reader.ReadDouble(),
            FoundAfter = reader.ReadDouble(),
            Steps = reader.ReadInt64(),
            Rounds = reader.ReadInt32(),
            Timeline = [.. Enumerable.Range(0, reader.ReadInt32())
                .Select(_ => new TimelinePoint(reader.ReadDouble(), reader.ReadInt32(), reader.ReadInt32()))],
            Communities = ReadList(reader, workspace),
            Partitions = workspace.Allocate<int>(vertices),
        }, nextSize, seconds);
    }

    public void WriteTo(Stream stream)
    {
        using var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
        writer.Write(Mark);
        writer.Write(FormatVersion);
        writer.Write(NextSize);
        writer.Write(Seconds);
        writer.Write(Outcome.UpperBound);
        writer.Write(Outcome.Searched);
        writer.Write(Outcome.FoundAfter);
        writer.Write(Outcome.Steps);
        writer.Write(Outcome.Rounds);
        writer.Write(Outcome.Timeline.Count);
        foreach (var (seconds, size, upperBound) in Outcome.Timeline)
        {
            writer.Write(seconds);
            writer.Write(size);
            writer.Write(upperBound);
        }

        writer.Write(Outcome.Communities.Count);
        for (int index = 0; index < Outcome.Communities.Count; index++)
        {
            writer.WriteArray(Outcome.Communities.Members(index));
            writer.Write(Outcome.Communities.Solver(index));
        }
    }

    private static CommunityList ReadList(BinaryReader reader, Workspace workspace)
    {
        using var accepted = CommunityList.Of(Enumerable.Range(0, reader.ReadInt32())
            .Select(_ => new Candidate(reader.ReadArray<int>(), reader.ReadString())), workspace);
        return accepted.Ranked(accepted.Count);
    }
}
