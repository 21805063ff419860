using QCStream.Storage;

namespace QCStream.Tests.Storage;

public class OwnershipTests
{
    private const int Process = 1, Start = 2, Machine = 3, Kernel = 4, View = 5;

    [SkippableFact]
    public void An_owner_is_dead_only_where_its_process_can_be_looked_for()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "It reads /proc.");
        const string NoSuchProcess = "99999999";

        Assert.Equal(Owner.Self, OwnerTag.Of($"/a_b/.c_d.{Tag()}.partial"));
        Assert.Equal(Owner.Dead, OwnerTag.Of(Tag((Process, NoSuchProcess))));
        Assert.Equal(Owner.Dead, OwnerTag.Of(Tag((Start, "1"))));
        Assert.Equal(Owner.Hidden, OwnerTag.Of(Tag((Process, NoSuchProcess), (View, "a"))));
        Assert.Equal(Owner.Unknown, OwnerTag.Of(Tag((Process, NoSuchProcess), (Kernel, "a"), (Machine, "a"))));
        Assert.Equal(Owner.Unknown, OwnerTag.Of(Tag((Kernel, "a"), (Machine, "0"))));
        Assert.Equal(Owner.Unknown, OwnerTag.Of("a_b_c_d_e_f_g"));
    }

    [SkippableFact]
    public void A_reboot_ends_the_owners_on_this_machine()
    {
        Skip.If(Tag().Split('_')[Machine] == "0", "A container cannot recognise its machine.");
        Assert.Equal(Owner.Dead, OwnerTag.Of(Tag((Kernel, "a"))));
    }

    [Fact]
    public void Where_writers_hold_locks_those_decide_for_an_owner_out_of_sight()
    {
        using var folder = new TempFolder();
        using FileStream own = DraftFile.Create(folder.Root, "draft-");
        using var held = new FileStream(
            folder[$"draft-{Tag((View, "a"))}"], FileMode.CreateNew, FileAccess.Write, FileShare.Read);
        folder.Write($"draft-{Tag((View, "a"))}", "");

        DraftFile.RemoveAbandoned(folder.Root, "draft-*");

        Assert.Equal(new[] { own.Name, held.Name }.Order(), Directory.GetFiles(folder.Root).Order());
    }

    [Theory]
    [InlineData("nfs4 srv:/home rw,vers=4.1,local_lock=none", false)]
    [InlineData("nfs srv:/home rw,vers=3,nolock,local_lock=all", true)]
    [InlineData("lustre mgs@tcp:/fs rw,flock", false)]
    [InlineData("lustre mgs@tcp:/fs rw,localflock", true)]
    [InlineData("gpfs fs1 rw", true)]
    [InlineData("fuse.sshfs me@srv: rw", true)]
    [InlineData("ext4 /dev/sda1 rw", false)]
    public void The_mount_says_whether_its_locks_stay_on_one_machine(string mount, bool expected) => Assert.Equal(
        expected,
        FileLocks.StayOnOneMachine(
            ["20 1 0:5 / /other rw - gpfs fs2 rw", $"36 1 0:53 / /shared rw shared:1 - {mount}"], "0:53"));

    [SkippableFact]
    public void A_folder_has_the_device_of_its_mount()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "It reads /proc.");
        string[] mount = File.ReadLines("/proc/self/mountinfo").Select(line => line.Split(' '))
            .Last(fields => fields[4] == "/proc");
        Assert.Equal(mount[2], Posix.DeviceOf("/proc/self"));
    }

    private static string Tag(params (int Field, string Value)[] changes)
    {
        string[] fields = OwnerTag.New().Split('_');
        Array.ForEach(changes, change => fields[change.Field] = change.Value);
        return string.Join('_', fields);
    }
}
