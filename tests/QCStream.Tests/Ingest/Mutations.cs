namespace QCStream.Tests.Ingest;

/// <summary>
/// Seeded damage: flipped bits, cuts, and bytes lost, repeated or replaced by ones that parsers care about.
/// </summary>
internal static class Mutations
{
    private const int LongestStump = 16;

    /// <summary>Set QCSTREAM_MUTATION_SEED to a number to try other damage than every run does.</summary>
    public static readonly int Seed =
        int.TryParse(Environment.GetEnvironmentVariable("QCSTREAM_MUTATION_SEED"), out int seed) ? seed : 0;

    /// <summary>Without the stumps of a few letters, which no reader could tell from an edge list.</summary>
    public static IEnumerable<byte[]> OfContainer(byte[] original, int count) => Of(original, count)
        .Where(bytes => bytes.Length > LongestStump || bytes.Any(sign => sign is < (byte)'\t' or > (byte)'~'));

    public static IEnumerable<byte[]> Of(byte[] original, int count)
    {
        var random = new Random(original.Length + (Seed << 16));
        byte[] telling = [.. "\0\n\r\t \",;%#*-.e019:<>/&[]{}\\"u8, 0xFF, 0xEF];
        for (int made = 0; made < count; made++)
        {
            byte[] bytes = original;
            for (int changes = 1 + random.Next(3); changes > 0 && bytes.Length > 0; changes--)
            {
                // Headers hold most of the structure.
                int at = random.Next(random.Next(2) == 0 ? bytes.Length : Math.Min(bytes.Length, 60));
                int end = Math.Min(bytes.Length, at + 1 + random.Next(4));
                bytes = random.Next(6) switch
                {
                    0 => [.. bytes[..at], (byte)(bytes[at] ^ (1 << random.Next(8))), .. bytes[(at + 1)..]],
                    1 => bytes[..at],
                    2 => [.. bytes[..at], .. bytes[end..]],
                    3 => [.. bytes[..end], .. bytes[at..]],
                    _ => [.. bytes[..at], telling[random.Next(telling.Length)], .. bytes[(at + random.Next(2))..]],
                };
            }

            yield return bytes;
        }
    }

    /// <summary>
    /// Null after the input error, which must be one line that names the file. Any other error fails.
    /// </summary>
    public static Loaded TryLoad(byte[] bytes, string name, ReadOptions options = null)
    {
        try
        {
            return Loaded.Bytes(bytes, name, options);
        }
        catch (InputException error)
        {
            Assert.Contains(name, error.Message);
            Assert.DoesNotContain(error.Message, char.IsControl);
            return null;
        }
    }
}
