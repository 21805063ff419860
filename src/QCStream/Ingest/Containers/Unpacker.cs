using QCStream.Ingest.Containers.Compression;
using QCStream.Ingest.Containers.Members;
using QCStream.Ingest.Messages;
using QCStream.Ingest.Reading;
using QCStream.Ingest.Streams;

namespace QCStream.Ingest.Containers;

/// <summary>Unwraps the containers around the files of a load, and hands what is inside to its reader.</summary>
internal sealed class Unpacker(ReadContext context, Action<ByteSource> read)
{
    private const int MostLayers = 5;
    private const int Signature = 512;
    private const long WorthAThread = 1 << 20;

    private readonly Packages packages = new(context);

    /// <param name="lengths">0 for a pipe.</param>
    public void ReadAll(IReadOnlyList<string> paths, long[] lengths)
    {
        var roles = Packages.RolesOf(InputFiles.NameOf(paths[0]), paths);
        using var ahead = new PartsAhead(paths, context.Workspace);
        foreach (var (index, path) in paths.Index())
        {
            using DecodingStream? unpacked = ahead.Take(index);
            Role role = roles.GetValueOrDefault(path);
            context.CountFile(lengths[index], unpacked is null
                ? () => Read(path, role)
                : () => UnwrapInner(unpacked, InputFiles.NameOf(path), path, role, 0));
        }

        packages.Finish();
    }

    private void Read(string path, Role role)
    {
        using Stream input = path == "-" ? Console.OpenStandardInput() : InputFiles.Open(path);
        Span<byte> start = stackalloc byte[CompressedStream.MagicLength];
        bool readsAhead = input is not FileStream { CanSeek: true } file
            || (file.Length > WorthAThread
                && CompressedStream.Recognise(start[..RandomAccess.Read(file.SafeFileHandle, start, 0)]) is not null);
        using Stream? ahead = readsAhead ? new ReadAheadStream(input, context.Cancel) : null;
        var source = new ByteSource(ahead ?? input, InputFiles.NameOf(path), path)
        {
            Counted = context.CountBytes,
            Cancel = context.Cancel,
        };
        Unwrap(source, role, 0);
    }

    private void Unwrap(ByteSource source, Role role, int layers)
    {
        context.Cancel.ThrowIfCancellationRequested();
        if (layers > MostLayers)
        {
            throw Faults.In(source.Name, $"archives are nested more than {MostLayers} deep. Unpack the graph first.");
        }

        ReadOnlySpan<byte> start = source.Peek(Signature);
        Archives Archive() => new(source, context, (entry, inner) => Unwrap(entry, inner, layers + 1));
        if (CompressedStream.Recognise(start) is { } decompress)
        {
            using DecodingStream stream = decompress(source, Lanes.All(context.Workspace));
            UnwrapInner(stream, source.Name, source.FileName, role, layers);
        }
        else if (Archives.IsZip(start))
        {
            Archive().ReadZip();
        }
        else if (TarStream.Starts(start))
        {
            Archive().ReadTar();
        }
        else if (role != Role.Graph)
        {
            packages.Read(role, source);
        }
        else if (!start.IsEmpty)
        {
            context.Builder.BeginPart(packages.IsUndirected(source.FileName));
            read(source);
        }
    }

    private void UnwrapInner(DecodingStream stream, string name, string fileName, Role role, int layers)
    {
        var source = new ByteSource(stream, name, MemberNames.Uncompressed(fileName)) { Cancel = context.Cancel };
        DecodingStream.ReadChecked(stream, () => Unwrap(source, role, layers + 1));
    }
}
