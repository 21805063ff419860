using QCStream.Ingest.Containers.Compression;
using QCStream.Ingest.Containers.Members;
using QCStream.Ingest.Formats;
using QCStream.Ingest.Messages;
using QCStream.Ingest.Reading;
using QCStream.Ingest.Streams;
using QCStream.Storage;

namespace QCStream.Ingest.Containers;

/// <summary>
/// Reads the one graph in a zip or tar archive. Entries are streamed, or copied to a scratch file without a name;
/// the paths that they carry only serve to choose among them.
/// </summary>
internal sealed class Archives(ByteSource archive, ReadContext context, Action<ByteSource, Role> read)
{
    public static bool IsZip(ReadOnlySpan<byte> start) =>
        start is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..];

    public void ReadZip()
    {
        using FileStream? copy = archive.File is null ? context.Spool(archive) : null;
        FileStream file = copy ?? archive.File!;
        List<ZipEntry> entries = ReadDirectory(file);
        if (entries.Exists(entry => entry.Path is "[Content_Types].xml" or "mimetype"))
        {
            throw Faults.In(archive.Name, "this is a spreadsheet or an office document. Save the edges as CSV.");
        }

        entries.ForEach(entry => CheckEntry(entry.Path));
        ReadChosen([.. entries.Where(entry => entry.Length > 0).Select(entry => new Member(
            entry.Path, () => new ZipEntryStream(file, entry, NameOf(entry.Path), Lanes.All(context.Workspace))))]);
    }

    /// <summary>One pass: an entry is read as it comes if it leaves no doubt, and otherwise set aside.</summary>
    public void ReadTar()
    {
        using var tar = new TarStream(archive);
        using var spool = new Spool(context);
        List<Member> members = [];
        HashSet<string> streamed = [];
        bool readSurely = false;
        while (tar.NextFile() is var (path, length))
        {
            CheckEntry(path);
            ByteSource entry = SourceOf(tar, path);
            bool isCandidate = length > 0 && !MemberNames.IsMarker(path)
                && (!MemberNames.IsAside(path) || Packages.MayDescribe(path));
            bool isFirst = streamed.Count == 0;
            bool readsNow = isCandidate && !readSurely && !MemberNames.IsAside(path) && (MemberNames.IsPart(path)
                ? streamed.Contains(MemberNames.TableOf(path)) || (isFirst && spool.IsEmpty && IsPlainPart(entry))
                : isFirst && MemberNames.IsSurelyGraph(path));
            if (readsNow)
            {
                streamed.Add(MemberNames.TableOf(path));
                readSurely = !MemberNames.IsPart(path);
                read(entry, Role.Graph);
            }

            if (length != 0)
            {
                bool waits = isCandidate && !readsNow && !readSurely;
                members.Add(new Member(path, waits ? spool.Keep(entry) : null, readsNow));
            }
        }

        if (tar.Archives > 1)
        {
            context.Notice(archive.Name, $"it is {tar.Archives} tar archives joined, which are read as one.");
        }

        ReadChosen(members);
    }

    /// <summary>Whether a first part can be told from its start to be no table of vertices.</summary>
    private bool IsPlainPart(ByteSource entry)
    {
        const int Start = 2 << 20;
        var start = new ByteSource(new MemoryStream(entry.Peek(Start).ToArray()), entry.Name, "");
        return !MemberNames.SuggestsVertices(entry.FileName) && !ParquetFormat.Starts(start.Peek(1))
            && TableLook.Of(start, context.Workspace, null) != Look.Vertices;
    }

    private void ReadChosen(List<Member> members)
    {
        var byPath = members.ToLookup(member => member.Path);
        void Notice(string text) => context.Notice(archive.Name, text);
        var choice = new MemberChoice(archive.Name, isArchive: true, path => LookAt(byPath[path].First()), Notice)
        {
            Cancel = context.Cancel,
        };
        List<string> paths = choice.Among([.. members.Select(member => member.Path)]);
        List<Member> chosen = [.. paths.Distinct().SelectMany(path => byPath[path])];
        if (chosen.Find(member => member is { IsRead: false, Open: null }) is { } lost
            && !members.Exists(member => member.IsRead && !MemberNames.IsPart(member.Path)))
        {
            throw Faults.In(NameOf(lost.Path), "the entry is a link or a sparse file. Unpack the archive first.");
        }

        string[] unwanted = [.. members.Where(member => member.IsRead).Select(member => member.Path).Except(paths)];
        if (unwanted.Length > 0)
        {
            throw choice.Several([.. unwanted, .. paths]);
        }

        var roles = Packages.RolesOf(archive.Name, paths);
        foreach (var (path, open, _) in chosen.Where(member => !member.IsRead))
        {
            using Stream entry = open is null ? throw choice.Several(paths) : open();
            DecodingStream.ReadChecked(entry, () => read(SourceOf(entry, path), roles.GetValueOrDefault(path)));
        }
    }

    private Look LookAt(Member member)
    {
        using Stream entry = member.Open?.Invoke() ?? Stream.Null;
        return TableLook.Of(SourceOf(entry, member.Path), context.Workspace, context.Spool);
    }

    private void CheckEntry(string path)
    {
        context.Cancel.ThrowIfCancellationRequested();
        if (path.Length > MemberNames.LongestPath)
        {
            throw Faults.In(
                NameOf(path), $"the path passes the limit of {MemberNames.LongestPath} characters. Shorten it.");
        }
    }

    private ByteSource SourceOf(Stream entry, string path) =>
        new(entry, NameOf(path), path) { Cancel = context.Cancel };

    private string NameOf(string path) => $"{archive.Name}/{MemberNames.Shown(path)}";

    private List<ZipEntry> ReadDirectory(FileStream file)
    {
        try
        {
            return ZipDirectory.Read(file);
        }
        catch (Exception error) when (DecodingStream.IsCausedByData(error))
        {
            throw Faults.Damaged(archive.Name, "the directory of the zip archive is missing or broken", error);
        }
    }

    /// <param name="Open">Null for an entry that has gone by.</param>
    private sealed record Member(string Path, Func<Stream>? Open, bool IsRead = false);

    /// <summary>Keeps entries in one scratch file until it is known which of them hold the graph.</summary>
    private sealed class Spool(ReadContext context) : IDisposable
    {
        private FileStream? file;

        public bool IsEmpty => file is null;

        public Func<Stream> Keep(ByteSource entry)
        {
            long start = (file ??= context.Workspace.CreateScratchFile()).Length;
            for (; entry.Peek(1) is { IsEmpty: false } next; entry.Skip(next.Length))
            {
                file.Write(next);
            }

            Posix.ConfirmWrites(file);
            long length = entry.Consumed;
            return () => new FileWindow(file, start, length);
        }

        public void Dispose() => file?.Dispose();
    }
}
