using QCStream.Models;

namespace QCStream.Search.Queries.Lists;

/// <summary>
/// Finds end to end in one buffer, which a worker keeps from region to region. A find is named by its place. As
/// objects, a million of them would keep the collector busy, and could not spill.
/// </summary>
internal sealed class FindList(SolverNames names)
{
    // Before its members, a find has its size, its priority, and its solver and state.
    private const int Header = 3;

    private int[] cells = new int[1024];

    /// <summary>The place after the last find.</summary>
    public int End { get; private set; }

    public ReadOnlySpan<int> Cells => cells.AsSpan(0, End);

    /// <summary>Valid until the list is cleared.</summary>
    public Find this[int place] => new(cells.AsSpan(place + Header, cells[place]),
        names[(byte)(cells[place + 2] >> 8)], cells[place + 1], (FindState)(byte)cells[place + 2]);

    public int Add(in Find find)
    {
        int place = End;
        Span<int> record = Append(Header + find.Size);
        (record[0], record[1]) = (find.Size, find.Priority);
        record[2] = (names.NumberOf(find.Solver) << 8) | (int)find.State;
        find.Members.CopyTo(record[Header..]);
        return place;
    }

    public void SetState(int place, FindState state) => cells[place + 2] = (cells[place + 2] & ~0xFF) | (int)state;

    /// <summary>Room for the <see cref="Cells"/> of another list.</summary>
    public Span<int> Append(int length)
    {
        if (length > cells.Length - End)
        {
            Array.Resize(ref cells, (int)Math.Min(Array.MaxLength, 2L * (End + (long)length)));
        }

        End += length;
        return cells.AsSpan(End - length, length);
    }

    public void Clear() => End = 0;

    /// <summary>Gives the place of each find.</summary>
    public Enumerator GetEnumerator() => new(this);

    internal struct Enumerator(FindList list)
    {
        private int next;

        public int Current { get; private set; }

        public bool MoveNext()
        {
            Current = next;
            next += next < list.End ? Header + list.cells[next] : 0;
            return Current < list.End;
        }
    }
}
