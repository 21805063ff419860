using System.Globalization;
using System.IO.Hashing;
using System.Text;

namespace QCStream.Storage;

/// <summary>What is known of the process that made a file.</summary>
internal enum Owner
{
    Self,
    Alive,
    Dead,

    /// <summary>It ran under this kernel, but cannot be seen from here, as in another container.</summary>
    Hidden,

    /// <summary>It may be on another machine, or the name has no tag.</summary>
    Unknown,
}

/// <summary>
/// The end of a file's name that says which process made it, for file systems whose locks do not. It reads
/// <c>host_process_start_machine_kernel_view_unique</c>. The host is only for people.
/// </summary>
internal static class OwnerTag
{
    private const int LongestHost = 20;

    /// <summary>Stands for a machine, view or start that is not known, and equals nothing.</summary>
    private const string None = "0";

    /// <summary>The kernel gives this fixed number to the processes outside all containers.</summary>
    private const string OutermostProcesses = "pid:[4026531836]";

    private static readonly string Process = Environment.ProcessId.ToString(CultureInfo.InvariantCulture);
    private static readonly string Start = StatusOf(Process)?.Start ?? None;
    private static readonly string? Boot = ReadOrNull("/proc/sys/kernel/random/boot_id");
    private static readonly string Kernel = Hash(Boot ?? Environment.MachineName);
    private static readonly string? Processes = LinkOf("/proc/self/ns/pid");

    /// <summary>Two processes with one kernel and view agree on process numbers and start times.</summary>
    private static readonly string View = Boot is null || Processes is null || LinkOf("/proc/self") != Process
        ? None
        : Hash(Processes + LinkOf("/proc/self/ns/time"));

    /// <summary>Outlasts a reboot. A container has none, since its name and image may run in many places.</summary>
    private static readonly string Machine =
        Processes == OutermostProcesses && ReadOrNull("/etc/machine-id") is { Length: > 0 } id
            ? Hash(id + Environment.MachineName)
            : None;

    public static string New() => string.Join(
        '_',
        string.Concat(Environment.MachineName.Where(c => char.IsAsciiLetterOrDigit(c) || c == '-').Take(LongestHost)),
        Process, Start, Machine, Kernel, View, Guid.NewGuid().ToString("N")[..8]);

    /// <summary>The owner of a path that ends in a tag, or in a tag and an extension.</summary>
    public static Owner Of(string path)
    {
        string[] fields = Path.GetFileName(path).Split('_');
        if (fields is not [_, .., var process, var start, var machine, var kernel, var view, _]
            || !int.TryParse(process, NumberStyles.None, CultureInfo.InvariantCulture, out int number))
        {
            return Owner.Unknown;
        }

        if (kernel != Kernel)
        {
            return machine != None && machine == Machine ? Owner.Dead : Owner.Unknown;
        }

        if ((process, start, view) == (Process, Start, View))
        {
            return Owner.Self;
        }

        if (view == None || view != View)
        {
            return Owner.Hidden;
        }

        // A number is used again in time, and /proc may hide the processes of other users.
        bool alive = StatusOf(process) is { } status
            ? status.Start == start && status.State is not ("Z" or "X")
            : Posix.ProcessExists(number);
        return alive ? Owner.Alive : Owner.Dead;
    }

    /// <summary>Fields 3 and 22 of the process's stat file. Field 2, its name, may hold spaces and brackets.</summary>
    private static (string State, string Start)? StatusOf(string process) =>
        ReadOrNull($"/proc/{process}/stat")?.Split(')')[^1].Split(' ') is { Length: > 20 } fields
            ? (fields[1], fields[20])
            : null;

    private static string? LinkOf(string path) => OperatingSystem.IsLinux() ? new FileInfo(path).LinkTarget : null;

    private static string? ReadOrNull(string path)
    {
        try
        {
            return OperatingSystem.IsLinux() && File.Exists(path) ? File.ReadAllText(path) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static string Hash(string text) =>
        Convert.ToHexStringLower(XxHash3.Hash(Encoding.UTF8.GetBytes(text)), 0, 5);
}
