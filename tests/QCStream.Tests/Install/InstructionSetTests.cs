using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace QCStream.Tests.Install;

/// <summary>
/// The runtime ignores a switch that it does not know, and renames them between versions. So a pass of the tests that
/// is meant to reach the plain code names what it goes without, and this checks that it does.
/// </summary>
public class InstructionSetTests
{
    [SkippableFact]
    public void The_instructions_that_this_pass_goes_without_are_off()
    {
        string without = Environment.GetEnvironmentVariable("QCSTREAM_TEST_WITHOUT");
        Skip.If(without is null, "This pass uses all that the CPU has.");

        Assert.Contains(without, (string[])["avx512", "intrinsics"]);
        Assert.False(Avx512F.IsSupported || Avx512BW.IsSupported || Avx512Vbmi2.IsSupported);
        Assert.False(Vector512.IsHardwareAccelerated);
        Assert.Equal(without == "avx512", Vector128.IsHardwareAccelerated);
        Assert.False(without == "intrinsics" && (Sse.IsSupported || Avx2.IsSupported || Bmi2.IsSupported));
    }
}
