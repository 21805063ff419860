using System.Diagnostics;

namespace QCStream.Tests.Cluster;

/// <summary>
/// Real Slurm: a controller and two nodes on loopback ports, in network, host name and process namespaces of their
/// own. Nothing outside can reach these daemons, which trust everyone, and they end with the fixture.
/// </summary>
public sealed class SlurmCluster : IDisposable
{
    private const string Boot = """
        set -e
        hostname head
        ip link set lo up
        # The resolver offers no IPv4 at all on a host whose only address is 127.0.0.1.
        ip address add 127.0.0.2/8 dev lo
        mkdir state spool-n1 spool-n2
        slurmctld -D >controller.log 2>&1 &
        slurmd -D -N n1 >n1.log 2>&1 &
        slurmd -D -N n2 >n2.log 2>&1 &
        for _ in $(seq 100); do
            if [ "$(sinfo -h -t idle -o %D 2>/dev/null)" = 2 ]; then touch ready; read -r _; exit; fi
            sleep 0.2
        done
        tail ./*.log >&2
        """;

    private static readonly string[] Namespaces = ["--net", "--uts", "--pid", "--fork", "--kill-child", "--mount-proc"];
    private readonly TempFolder folder = new();
    private readonly Lazy<CliProcess> daemons;

    public SlurmCluster() => daemons = new(Launch);

    /// <summary>Runs a command inside the cluster. Skips the calling test where there can be no cluster.</summary>
    internal CliResult Run(params string[] command)
    {
        string inside = $"/proc/{daemons.Value.Id}/ns";
        return CliProcess.Run(StartInfo(
        [
            "nsenter", $"--net={inside}/net", $"--uts={inside}/uts", $"--pid={inside}/pid_for_children",
            $"--mount={inside}/mnt", .. command,
        ]));
    }

    /// <summary>The output of a command that must succeed.</summary>
    internal string Ask(params string[] command) => Run(command).Succeeded().Out.Trim();

    public void Dispose()
    {
        if (daemons.IsValueCreated)
        {
            daemons.Value.Wait();
            daemons.Value.Dispose();
        }

        folder.Dispose();
    }

    private CliProcess Launch()
    {
        Skip.IfNot(
            OperatingSystem.IsLinux() && File.Exists("/usr/sbin/slurmctld") && File.Exists("/usr/sbin/slurmd"),
            "Slurm is not installed (Debian: slurmctld, slurmd, slurm-client and iproute2).");
        Skip.IfNot(CliProcess.Run(StartInfo(["unshare", .. Namespaces, "true"])).Code == 0,
            "The Slurm tests need root, to make namespaces.");
        folder.Write("slurm.conf", $"""
            ClusterName=test
            SlurmctldHost=head(127.0.0.1)
            SlurmUser=root
            AuthType=auth/none
            CredType=cred/none
            AuthInfo=cred_expire=5
            ProctrackType=proctrack/linuxproc
            TaskPlugin=task/none
            MpiDefault=none
            MailProg=/bin/true
            SelectType=select/cons_tres
            SelectTypeParameters=CR_CPU
            SlurmdParameters=config_overrides
            SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
            StateSaveLocation={folder["state"]}
            SlurmdSpoolDir={folder["spool-%n"]}
            SlurmctldPidFile={folder["controller.pid"]}
            SlurmdPidFile={folder["%n.pid"]}
            NodeName=n1 NodeHostname=head NodeAddr=127.0.0.1 Port=16821 CPUs=1 RealMemory=16384
            NodeName=n2 NodeHostname=head NodeAddr=127.0.0.1 Port=16822 CPUs=1 RealMemory=16384
            PartitionName=main Nodes=n1,n2 Default=YES State=UP

            """);
        var process = new CliProcess(StartInfo(["unshare", .. Namespaces, "bash", "-c", Boot]));
        process.WaitUntil(() => File.Exists(folder["ready"]));
        return process;
    }

    private ProcessStartInfo StartInfo(string[] command) => new(command[0], command[1..])
    {
        WorkingDirectory = folder.Root,
        Environment =
        {
            ["SLURM_CONF"] = folder["slurm.conf"],
            ["DOTNET_ROOT"] = CliProcess.StartInfo().Environment["DOTNET_ROOT"],
        },
    };
}
