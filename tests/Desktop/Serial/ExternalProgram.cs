using System.Diagnostics;

namespace NanoTune.Tests.Desktop.Serial;

/// <summary>Programs that some tests need, and that a machine may lack.</summary>
internal static class ExternalProgram
{
    /// <summary>The path of a program under any of its names, or else it skips the test.</summary>
    public static string Find(params string[] names)
    {
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        string path = names.SelectMany(name => folders.Select(folder => Path.Combine(folder, name))).FirstOrDefault(File.Exists);
        if (path is null)
        {
            Assert.Inconclusive($"Skipped: {names[0]} is not installed.");
        }

        return path;
    }

    /// <summary>Starts a program with its output captured, or skips the test if it is not installed.</summary>
    public static Process Start(string name, params string[] arguments) =>
        Process.Start(new ProcessStartInfo(Find(name), arguments) { RedirectStandardOutput = true, RedirectStandardError = true });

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
