using System.Globalization;
using QCStream.Cli.Terminal;
using QCStream.Storage.Tables;

namespace QCStream.Cli.Show;

/// <summary>Writes communities with all their members, in one of the formats of <c>show</c>.</summary>
/// <param name="header">It is held back until the result has been read, so that an error leaves no output.</param>
internal abstract class MemberList(PipedOutput output, string header)
{
    private bool begun;

    public static IReadOnlyList<string> Formats { get; } = ["table", "csv", "cmty"];

    private TextWriter Out => output.Writer;

    public static MemberList Create(string format, PipedOutput output) => format.ToLowerInvariant() switch
    {
        "table" => new Table(output),
        "csv" => new Csv(output),
        "cmty" => new Cmty(output),
        _ => throw new InputException($"--format must be one of {string.Join(", ", Formats)}, not '{format}'."),
    };

    public void Write(Community community)
    {
        Finish();
        WriteMembers(community);
    }

    /// <summary>An empty list still has its header.</summary>
    public void Finish()
    {
        Out.Write(begun ? "" : header);
        begun = true;
    }

    protected abstract void WriteMembers(Community community);

    /// <summary>A file gets an id as it is, and a terminal only as text.</summary>
    private string Shown(string id) => output.IsTerminal ? Text.Safe(id) : id;

    private void WriteNumber(int value, int width = 0)
    {
        Span<char> digits = stackalloc char[16];
        value.TryFormat(digits, out int length, default, CultureInfo.InvariantCulture);
        Out.Write("                ".AsSpan(0, Math.Max(0, width - length)));
        Out.Write(digits[..length]);
    }

    private sealed class Table(PipedOutput output)
        : MemberList(output, "   Rank  Proved         Community           Size  Inner degree  Vertex\n")
    {
        protected override void WriteMembers(Community community)
        {
            string proved = community.IsOptimal ? "optimal" : $"at most {community.UpperBound}";
            string start = $"{community.Rank,7}  {proved,-13}  {Text.Safe(community.Id),-16} {community.Size,7}  ";
            for (int i = 0; i < community.Members.Count; i++)
            {
                string id = community.Members[i];
                Out.Write(start);
                WriteNumber(community.InnerDegrees[i], "Inner degree".Length);
                Out.Write("  ");
                Out.WriteLine(id.AsSpan().ContainsAnyExceptInRange(' ', '~') ? Text.Safe(id) : id);
            }
        }
    }

    private sealed class Csv(PipedOutput output) : MemberList(output, "rank,community_id,vertex,inner_degree\n")
    {
        protected override void WriteMembers(Community community)
        {
            string start = $"{community.Rank},{Cell(community.Id)},";
            for (int i = 0; i < community.Members.Count; i++)
            {
                Out.Write(start);
                Out.Write(Cell(community.Members[i]));
                Out.Write(',');
                WriteNumber(community.InnerDegrees[i]);
                Out.WriteLine();
            }
        }

        private string Cell(string id) => CsvText.Quoted(Shown(CsvText.Guarded(id)));
    }

    private sealed class Cmty(PipedOutput output) : MemberList(output, "")
    {
        protected override void WriteMembers(Community community)
        {
            if (community.Members.FirstOrDefault(id => id.AsSpan().ContainsAny('\t', '\r', '\n')) is { } unfit)
            {
                throw new InputException($"The id '{unfit}' in rank {community.Rank} holds a tab or a line end, which "
                    + "--format cmty cannot carry; use --format csv.");
            }

            for (int i = 0; i < community.Members.Count; i++)
            {
                Out.Write(i == 0 ? "" : "\t");
                Out.Write(Shown(community.Members[i]));
            }

            Out.WriteLine();
        }
    }
}
