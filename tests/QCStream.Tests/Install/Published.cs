using System.Diagnostics;

namespace QCStream.Tests.Install;

/// <summary>
/// The program for tests of the category <c>Native</c>: the one that <c>QCSTREAM_TEST_PROGRAM</c> names, or else the
/// one that was built with the tests.
/// </summary>
internal static class Published
{
    public static string NativeProgram { get; } = Environment.GetEnvironmentVariable("QCSTREAM_TEST_PROGRAM");

    public static ProcessStartInfo StartInfo(params object[] arguments)
    {
        var start = CliProcess.StartInfo(arguments);
        start.FileName = NativeProgram ?? start.FileName;
        return start;
    }

    /// <summary>What a command prints. It must succeed.</summary>
    public static string Run(params object[] arguments) => CliProcess.Run(StartInfo(arguments)).Succeeded().Out;
}
