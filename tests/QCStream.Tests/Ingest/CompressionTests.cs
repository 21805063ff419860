using System.IO.Hashing;
using System.Text;
using QCStream.Ingest.Containers.Compression;
using QCStream.Ingest.Streams;
using QCStream.Runtime;
using SharpCompress.Common;
using SharpCompress.Writers.Zip;

namespace QCStream.Tests.Ingest;

public class CompressionTests
{
    private static readonly byte[] Path30 =
        Encoding.ASCII.GetBytes(string.Concat(Enumerable.Range(0, 30).Select(v => $"{v} {v + 1}\n")));

    /// <summary><see cref="Path30"/> as the xz tool packs it, which no library here does.</summary>
    private static readonly Dictionary<string, string> Xz = new()
    {
        ["crc64"] =
            "/Td6WFoAAATm1rRGAgAhAQwAAACPmEGc4ACgAG9dABgIAoS8usQ0twLNvYzu5bjP40zG0VhEJvz1/O4dFPiU8WwfQZ+Fpw83"
            + "vTKuy1VUAbf4h1cuCYOhVXkv4xr/jfDG6So0c2QH8xMX4BqqG9p6GJOH7kjhtcGtH3IibYR3avJGziAV2wqSCRemj0tEAAAA"
            + "V3jgN3FnfbQAAYsBoQEAACENV36xxGf7AgAAAAAEWVo=",
        ["blocks"] =
            "/Td6WFoAAAFpIt42AsBOUSEBDACYJ8Ju4ABQAEZdABgIAoS8usQ0twLNvYzu5bjP40zG0VhEJvz1/O4dFPiU8WwfQZ+Fpw83"
            + "vTKuy1VUAbf4h1cuCYOhVXkv4xr/jfDG6Sg9xYIAAAAcL+7qAsBCUCEBDABTzmAk4ABPADpdABuCgmc/ZP7fP2CY6Z+wx1qB"
            + "a43EKcLhdwhC3L2HRc/SnLL/+smwNvXyGPRqSZXHNKtSESMDW8f518AAAABnoi+EAAJeUVJQAAAlqPLMPjANiwIAAAAAAVla",
        ["sha256"] =
            "/Td6WFoAAArh+wyhAgAhAQwAAACPmEGc4ACgAG9dABgIAoS8usQ0twLNvYzu5bjP40zG0VhEJvz1/O4dFPiU8WwfQZ+Fpw83"
            + "vTKuy1VUAbf4h1cuCYOhVXkv4xr/jfDG6So0c2QH8xMX4BqqG9p6GJOH7kjhtcGtH3IibYR3avJGziAV2wqSCRemj0tEAAAA"
            + "FDW58C7nbj1+v3eF5isl1NtVXOIFn8rJpqWG97OUzRIAAaMBoQEAAHqKqJW26d8cAgAAAAAKWVo=",
        ["filter"] =
            "/Td6WFoAAATm1rRGAgEDAQAhAQwD2aYT4ACgAJhdABg7/i2ku4IuwvhuCsDJik6dem2SSuRvYZ+bcKy6dEpDjVyQ11BI2kAB"
            + "x1DDjt7Hf6w7uQivtqU65Z9/z0GhKBIK8fXZtvMHS5vdyjYAlAIARLJaNt0fgSk2J2MPRuDD0bUKlOljX1uK43faNIHdOdvC"
            + "ZpgdhKbQBwBjsXqmdESRSw47QJddApfaX2rz5rAMqw7oYRWgJFnUAFd44DdxZ320AAG0AaEBAABZuHuLscRn+wIAAAAABFla",
    };

    [Theory]
    [InlineData("crc64")]
    [InlineData("blocks")]
    [InlineData("sha256")]
    public void Xz_is_read_whole_or_not_at_all(string kind)
    {
        byte[] packed = Convert.FromBase64String(Xz[kind]);
        Assert.Equal([.. Path30, .. Path30], Unpack([.. packed, 0, 0, 0, 0, .. packed]));
        Assert.Equal(Loaded.Bytes(Path30).Edges, Loaded.Bytes(packed).Edges);
        for (int at = 6; at < packed.Length; at++)
        {
            Assert.Throws<InputException>(() => Unpack(packed[..at]));
            byte[] flipped = [.. packed[..at], (byte)(packed[at] ^ 4), .. packed[(at + 1)..]];
            Assert.True(Record.Exception(() => Assert.Equal(Path30, Unpack(flipped))) is null or InputException);
        }
    }

    [Fact]
    public void An_xz_file_that_lost_a_whole_block_is_damaged_and_one_with_a_filter_is_not()
    {
        const int Header = 12;
        byte[] packed = Convert.FromBase64String(Xz["blocks"]);
        int second = Header + 4 + packed.AsSpan(Header + 4).IndexOf(packed.AsSpan(Header, 2));
        Assert.Contains("index",
            Assert.Throws<InputException>(() => Unpack([.. packed[..Header], .. packed[second..]])).Message);
        Assert.Contains("xz -dc", Loaded.Error(() => Loaded.Bytes(Convert.FromBase64String(Xz["filter"]))));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void Bzip2_blocks_of_any_bytes_come_out_in_order(int lanes)
    {
        var random = new Random(1);
        byte[] Stretch(int index) => [.. Enumerable.Range(0, 9000).SelectMany(_ => Enumerable.Repeat(
            (byte)(Math.Pow(random.NextDouble(), 4) * (1 << (index % 9))),
            random.Next(400) == 0 ? random.Next(700) : 1))];
        byte[] text = [.. Enumerable.Range(0, 36).SelectMany(Stretch)];
        Assert.True(
            Unpack([.. Bzip2(text), .. Bzip2([]), .. Bzip2(Path30)], lanes).SequenceEqual([.. text, .. Path30]));
    }

    [Fact]
    public void A_periodic_bzip2_block_has_many_short_chains_of_links()
    {
        byte[] text = [.. Enumerable.Repeat("1 2\n"u8.ToArray(), 900).SelectMany(line => line)];
        Assert.Equal(text, Unpack(Bzip2(text)));
    }

    /// <summary>A block lists the bytes that it uses as bits, so a choice of bytes can spell a mark there.</summary>
    [Theory]
    [InlineData(Bzip2Marks.Block)]
    [InlineData(Bzip2Marks.End)]
    public void A_mark_within_a_bzip2_block_is_no_damage(ulong mark)
    {
        byte[] text =
            [.. Enumerable.Range(0, 48).Where(bit => ((mark >> (47 - bit)) & 1) == 1).Select(bit => (byte)bit)];
        byte[] packed = Bzip2(text);
        Assert.InRange(Bzip2Marks.Find(packed, 33), 33, (8 * packed.Length) - 100);
        Assert.Equal(text, Unpack(packed, lanes: 2));
    }

    [Fact]
    public void Bgzip_members_come_out_in_order_and_checked()
    {
        byte[] text = new byte[400_000];
        new Random(2).NextBytes(text);
        byte[] packed =
            [.. text.Chunk(3000).SelectMany(bytes => Bgzip(bytes, [])), .. Writers.Containers["gz"](Path30)];
        Assert.True(Unpack(packed, lanes: 3).SequenceEqual([.. text, .. Path30]));
        Assert.Throws<InputException>(() => Unpack(packed[..300_000], lanes: 3));
        packed[200_000] ^= 1;
        Assert.Throws<InputException>(() => Unpack(packed, lanes: 3));
    }

    [Theory]
    [InlineData(1, "")]
    [InlineData(3, "")]
    [InlineData(3, "XY\u0001\0z")]
    public void A_bgzip_file_is_whole_only_with_its_empty_last_block(int lanes, string other)
    {
        byte[][] blocks = [.. Path30.Chunk(4).Append([]).Select(bytes => Bgzip(bytes, Encoding.ASCII.GetBytes(other)))];
        byte[] whole = [.. blocks.SelectMany(block => block)];
        Assert.Equal([.. Path30, .. Path30], Unpack([.. whole, .. whole, 0, 0], lanes));
        for (int count = 1; count < blocks.Length; count++)
        {
            byte[] cut = [.. count % 2 == 0 ? whole : [], .. blocks.Take(count).SelectMany(block => block)];
            Assert.Contains("end-of-file block", Assert.Throws<InputException>(() => Unpack(cut, lanes)).Message);
        }
    }

    /// <summary>The library that packs these has the same ancestor as Hadoop's codec.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Randomised_bzip2_blocks_are_read_and_checked(int lanes)
    {
        const int FirstFlag = 32 + Bzip2Marks.Bits + 32;
        byte[] text = [.. Enumerable.Range(0, 12).SelectMany(part => Enumerable
            .Repeat(Encoding.ASCII.GetBytes($"{part},{7 * part},paid in full\n"), 4000).SelectMany(row => row))];
        byte[] packed = Bzip2(text);
        Assert.Equal(1UL, Bzip2Marks.BitsAt(packed, FirstFlag) >> 63);
        Assert.True(Unpack([.. packed, .. Bzip2(Path30)], lanes).SequenceEqual([.. text, .. Path30]));
        foreach (int at in (int[])[11, FirstFlag / 8, 16, packed.Length / 2])
        {
            byte[] flipped = [.. packed[..at], (byte)(packed[at] ^ 0x80), .. packed[(at + 1)..]];
            Assert.Throws<InputException>(() => Unpack(flipped, lanes));
        }
    }

    [Fact]
    public void An_xz_window_may_reach_its_limit_and_beyond_it_is_no_damage()
    {
        byte[] WithWindow(byte code)
        {
            byte[] packed = Convert.FromBase64String(Xz["crc64"]);
            packed[16] = code;
            Crc32.Hash(packed.AsSpan(12, 8), packed.AsSpan(20));
            return packed;
        }

        Assert.Equal(Path30, Unpack(WithWindow(29)));
        Assert.Equal(Path30, Unpack(WithWindow(32)));
        Assert.Contains(
            "384 MiB passes the limit of 256 MiB", Assert.Throws<InputException>(() => Unpack(WithWindow(33))).Message);
    }

    [Theory]
    [InlineData(CompressionType.None)]
    [InlineData(CompressionType.BZip2)]
    [InlineData(CompressionType.LZMA)]
    [InlineData(CompressionType.ZStandard)]
    public void A_zip_is_read_in_any_common_method_and_never_as_another_graph(CompressionType method)
    {
        string edges = Loaded.Bytes(Path30).Edges;
        Assert.Equal(edges, Loaded.Bytes(Zip(method, zip64: true)).Edges);
        foreach (byte[] bytes in Mutations.OfContainer(Zip(method), count: 150).Prepend(Zip(method)))
        {
            Assert.Equal(edges, Mutations.TryLoad(bytes, "g.zip")?.Edges ?? edges);
        }
    }

    [Fact]
    public void A_zip_in_a_rare_method_is_not_called_damaged() =>
        Assert.Contains("PPMd, which cannot be read", Loaded.Error(() => Loaded.Bytes(Zip(CompressionType.PPMd))));

    [Fact]
    public void Compressed_parts_keep_their_order_and_the_first_damaged_one_is_named()
    {
        using var folder = new TempFolder();
        var random = new Random(3);
        string Rows() => string.Concat(
            Enumerable.Range(0, 5000).Select(_ => $"{random.NextInt64()},{random.Next(500)},{random.Next(500)}\n"));
        string[] parts = ["id,src,dst\n" + Rows(), Rows(), Rows(), Rows()];
        foreach (var (index, kind) in ((string[])["gz", "zst", "bz2", "gz"]).Index())
        {
            File.WriteAllBytes(
                folder[$"part-{index}.{kind}"], Writers.Containers[kind](Encoding.ASCII.GetBytes(parts[index])));
        }

        Assert.Equal(
            Loaded.Text(string.Concat(parts)).Fingerprint, Loaded.Files([folder.Root], threads: 4).Fingerprint);
        foreach (string part in (string[])["part-1.zst", "part-2.bz2"])
        {
            File.WriteAllBytes(folder[part], File.ReadAllBytes(folder[part])[..^9]);
        }

        Assert.Contains("part-1.zst: the file is cut", Loaded.Error(() => Loaded.Files([folder.Root], threads: 4)));
    }

    private static byte[] Unpack(byte[] packed, int lanes = 1)
    {
        using var workspace = new Workspace(1);
        long available = workspace.Available;
        var text = new MemoryStream();
        try
        {
            var source = new ByteSource(new MemoryStream(packed), "g", "g");
            using Stream stream = CompressedStream.Recognise(packed)(source, new Lanes(workspace, lanes));
            stream.CopyTo(text);
            return text.ToArray();
        }
        finally
        {
            Assert.Equal(available, workspace.Available);
        }
    }

    /// <param name="other">Subfields before bgzip's own.</param>
    private static byte[] Bgzip(byte[] bytes, byte[] other)
    {
        byte[] body = bytes is [] ? [3, .. new byte[9]] : Writers.Containers["gz"](bytes)[10..];
        byte[] length = BitConverter.GetBytes((ushort)(body.Length + other.Length + 17));
        return [0x1F, 0x8B, 8, 4, .. new byte[6], (byte)(6 + other.Length), 0, .. other, .. "BC"u8, 2, 0, .. length,
            .. body];
    }

    private static byte[] Bzip2(byte[] text) => Writers.Containers["bz2"](text);

    private static byte[] Zip(CompressionType method, bool zip64 = false)
    {
        var archive = new MemoryStream();
        using (var zip = new ZipWriter(archive, new ZipWriterOptions(method) { UseZip64 = zip64 }))
        {
            zip.Write("g.txt", new MemoryStream(Path30), new DateTime(2000, 1, 1));
        }

        return archive.ToArray();
    }
}
