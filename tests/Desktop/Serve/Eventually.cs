using System.Diagnostics;

namespace NanoTune.Tests.Desktop.Serve;

/// <summary>Waits without holding one of the threads that the server under test needs.</summary>
internal static class Eventually
{
    public static Task TrueAsync(Func<bool> condition, string what) => TrueAsync(() => Task.FromResult(condition()), what);

    public static async Task TrueAsync(Func<Task<bool>> condition, string what)
    {
        for (var waited = Stopwatch.StartNew(); !await condition(); await Task.Delay(50))
        {
            Assert.IsLessThan(120, waited.Elapsed.TotalSeconds, $"Gave up waiting until {what}.");
        }
    }
}
