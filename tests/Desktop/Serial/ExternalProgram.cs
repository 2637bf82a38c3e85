using System.Diagnostics;

namespace NanoTune.Tests.Desktop.Serial;

/// <summary>Programs that some tests need, and that a machine may lack.</summary>
internal static class ExternalProgram
{
    /// <summary>Starts a program with its output captured, or skips the test if it is not installed.</summary>
    public static Process Start(string name, params string[] arguments)
    {
        string path = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        if (path is null)
        {
            Assert.Inconclusive($"Skipped: {name} is not installed.");
        }

        return Process.Start(new ProcessStartInfo(path, arguments) { RedirectStandardOutput = true, RedirectStandardError = true });
    }

    /// <summary>Waits for something that another process or thread will bring about.</summary>
    public static void WaitUntil(Func<bool> condition, string what)
    {
        var waited = Stopwatch.StartNew();
        while (!condition())
        {
            Assert.IsLessThan(60, waited.Elapsed.TotalSeconds, $"Gave up waiting until {what}.");
            Thread.Sleep(20);
        }
    }
}
