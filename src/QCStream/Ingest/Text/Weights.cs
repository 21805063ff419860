using QCStream.Ingest.Literals;

namespace QCStream.Ingest.Text;

/// <summary>
/// Reads the weight of an edge: a number, or the <c>weight</c> in the dictionary that networkx writes.
/// </summary>
internal static class Weights
{
    /// <param name="fields">Those of the line. The separator may have cut the dictionary into several.</param>
    public static bool TryRead(
        ReadOnlySpan<byte> line, Fields fields, int column, out double weight, byte[]? key = null)
    {
        ReadOnlySpan<byte> field = column < fields.Count ? fields[column] : [];
        if (!field.StartsWith((byte)'{'))
        {
            return Digits.TryReadReal(field, out weight);
        }

        // A quoted dictionary is one field, and is spelled otherwise in the line.
        int start = line.IndexOf(field);
        ReadOnlySpan<byte> value = ValueOf(start < 0 ? field : line[start..], key ?? "weight"u8);
        return Digits.TryReadReal(NumberIn(value), out weight);
    }

    /// <summary>From the value of a key to the end of the text. Strings and inner dictionaries hold no keys.</summary>
    private static ReadOnlySpan<byte> ValueOf(ReadOnlySpan<byte> text, ReadOnlySpan<byte> key)
    {
        for (int at = 0, depth = 0; at < text.Length; at++)
        {
            if (text[at] is not ((byte)'\'' or (byte)'"'))
            {
                depth += text[at] == '{' ? 1 : text[at] == '}' ? -1 : 0;
                continue;
            }

            int opening = at++;
            while (at < text.Length && text[at] != text[opening])
            {
                at += text[at] == '\\' ? 2 : 1;
            }

            if (depth == 1 && at < text.Length && text[(opening + 1)..at].SequenceEqual(key)
                && text[(at + 1)..].TrimStart((byte)' ') is [(byte)':', .. var value])
            {
                return value;
            }
        }

        return [];
    }

    /// <summary>The number that a value is or wraps: <c>3</c>, <c>'3'</c>, <c>np.float64(3)</c>.</summary>
    private static ReadOnlySpan<byte> NumberIn(ReadOnlySpan<byte> value)
    {
        value = value[..Math.Max(0, value.IndexOfAny((byte)',', (byte)'}'))];
        int opening = value.IndexOf((byte)'(');
        return (opening < 0 ? value : value.EndsWith((byte)')') ? value[(opening + 1)..^1] : []).Trim(" '\""u8);
    }
}
