using System.Globalization;
using System.Text;
using QCStream.Graphs;

namespace QCStream.Runs.Around;

/// <summary>
/// Finds an id that differs from a given one only in case, leading zeros or surrounding blanks. Text ids are sorted, so
/// it narrows ranges of them one character at a time, and reads only those that still match.
/// </summary>
internal static class NearMiss
{
    /// <summary>The end of a sentence about an id that the graph lacks.</summary>
    public static string Advice(StoredGraph graph, string id) =>
        Of(graph, id) is { } near ? $"did you mean '{near}'?" : "check it against the input.";

    public static string? Of(StoredGraph graph, string id) => graph.Ids.AreText
        ? AmongLabels(graph, id.Trim())
        : decimal.TryParse(id, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number)
            && decimal.IsInteger(number) && number is >= long.MinValue and <= long.MaxValue
            && graph.Ids.Find((long)number) is >= 0 and var vertex
            ? graph.Ids.Text(vertex)
            : null;

    private static string? AmongLabels(StoredGraph graph, string id)
    {
        Rune[] runes = [.. id.EnumerateRunes()];
        bool IsDigit(int at) => at >= 0 && at < runes.Length && runes[at].Value is >= '0' and <= '9';

        // The ids that match the runes before At; they all start with the same bytes.
        var waiting = new Stack<(Prefix Ids, int At)>([(new Prefix(0, graph.Csr.VertexCount, 0), 0)]);
        void Follow(Prefix ids, Rune rune, int at)
        {
            if (ids.With(rune, graph.Ids) is var rest && rest.From < rest.To)
            {
                waiting.Push((rest, at));
            }
        }

        while (waiting.TryPop(out var match))
        {
            var (ids, at) = match;
            if (at == runes.Length)
            {
                if (graph.Ids.Label(ids.From).Length == ids.Shared)
                {
                    return graph.Ids.Text(ids.From);
                }

                continue;
            }

            if (IsDigit(at) && !IsDigit(at - 1))
            {
                Follow(ids, new Rune('0'), at);
                while (runes[at].Value == '0' && IsDigit(at + 1))
                {
                    at++;
                }
            }

            foreach (Rune rune in (HashSet<Rune>)
                [Rune.ToUpperInvariant(runes[at]), Rune.ToLowerInvariant(runes[at]), runes[at]])
            {
                Follow(ids, rune, at + 1);
            }
        }

        return null;
    }

    /// <summary>The vertices whose ids share their first bytes.</summary>
    private readonly record struct Prefix(int From, int To, int Shared)
    {
        public Prefix With(Rune rune, VertexIds ids)
        {
            byte[] next = Encoding.UTF8.GetBytes(rune.ToString());
            return new Prefix(First(ids, next, order: 0), First(ids, next, order: 1), Shared + next.Length);
        }

        /// <summary>The first vertex whose next bytes compare so, or higher, with these.</summary>
        private int First(VertexIds ids, byte[] next, int order)
        {
            int low = From;
            for (int high = To; low < high;)
            {
                int middle = low + ((high - low) / 2);
                ReadOnlySpan<byte> label = ids.Label(middle), rest = label[Math.Min(Shared, label.Length)..];
                bool before = rest[..Math.Min(next.Length, rest.Length)].SequenceCompareTo(next) < order;
                (low, high) = before ? (middle + 1, high) : (low, middle);
            }

            return low;
        }
    }
}
