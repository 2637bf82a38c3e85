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
            // A plain dotnet test lists what it skipped, but gives the reason only for a warning.
#pragma warning disable MSTESTEXP // Fixtures have no other way to the running test.
            string reason = $"{TestContext.Current.TestName} is skipped: {names[0]} is not installed.";
            TestContext.Current.DisplayMessage(MessageLevel.Warning, reason);
#pragma warning restore MSTESTEXP
            Assert.Inconclusive(reason);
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
