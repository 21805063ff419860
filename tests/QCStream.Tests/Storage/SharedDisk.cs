using System.Diagnostics;
using QCStream.Tests.Install;

namespace QCStream.Tests.Storage;

/// <summary>Builds shared-disk.c, which makes a folder behave as NFS does, and starts the program under it.</summary>
public sealed class SharedDisk : IDisposable
{
    private const string Compiler = "/usr/bin/gcc";

    private readonly TempFolder build = new();
    private readonly Lazy<string> library;

    public SharedDisk() => library = new(Compile);

    public void Dispose() => build.Dispose();

    /// <param name="faults">Those that shared-disk.c lists.</param>
    internal ProcessStartInfo StartInfo(TempFolder disk, string faults, params object[] arguments)
    {
        var start = Published.StartInfo(arguments);
        start.Environment["LD_PRELOAD"] = library.Value;
        start.Environment["SHARED_DISK"] = disk.Root;
        start.Environment["SHARED_DISK_FAULTS"] = faults;
        return start;
    }

    private string Compile()
    {
        Skip.IfNot(OperatingSystem.IsLinux() && File.Exists(Compiler), "gcc builds the stand-in for NFS.");
        string source = Path.Combine(Repository.Root, "tests", "QCStream.Tests", "Storage", "shared-disk.c");
        CliProcess.Run(new ProcessStartInfo(Compiler, ["-shared", "-fPIC", source, "-o", build["disk.so"], "-ldl"]))
            .Succeeded();
        return build["disk.so"];
    }
}
