using NanoTune.Cli.Shell;

namespace NanoTune.Tests.Desktop.Serial;

/// <summary><c>nanotune emulate</c>, running inside the test's process until it is disposed.</summary>
internal sealed class Emulator : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly StringWriter _output = new();
    private readonly Task<int> _run;

    /// <summary>Returns once the ports are open.</summary>
    public Emulator(params string[] arguments)
    {
        _run = CommandLine.RunAsync(["emulate", .. arguments], new Terminal(TextReader.Null, _output, _output), _stop.Token);
        ExternalProgram.WaitUntil(() => _output.GetStringBuilder().Length > 0, "the emulator has started");
        Assert.IsFalse(_run.IsCompleted, _output.ToString());
    }

    public void Dispose()
    {
        _stop.Cancel();
        Assert.AreEqual(0, _run.GetAwaiter().GetResult());
        _stop.Dispose();
        _output.Dispose();
    }
}
