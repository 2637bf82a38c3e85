using NanoTune.Cli.Shell;
using NanoTune.Tests.Desktop.Serial;

namespace NanoTune.Tests.Desktop.Cli;

/// <summary>A command that runs until Ctrl+C, inside the test's process until it is disposed.</summary>
internal class RunningCommand : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly StringWriter _output = new();
    private readonly TextWriter _writer;
    private readonly Task<int> _run;

    /// <summary>Returns once the command has printed its first line.</summary>
    public RunningCommand(params string[] arguments)
    {
        _writer = TextWriter.Synchronized(_output);
        _run = CommandLine.RunAsync(arguments, new Terminal(TextReader.Null, _writer, _writer), _stop.Token);
        ExternalProgram.WaitUntil(() => Output.Contains('\n') || _run.IsCompleted, $"{arguments[0]} has started");
        Assert.IsFalse(_run.IsCompleted, Output + _run.Exception);
    }

    public string Output
    {
        get
        {
            lock (_writer)
            {
                return _output.ToString();
            }
        }
    }

    public void Dispose()
    {
        _stop.Cancel();
        Assert.IsTrue(_run.Wait(TimeSpan.FromMinutes(1)), "The command did not end when it was told to.");
        Assert.AreEqual(0, _run.GetAwaiter().GetResult());
        _stop.Dispose();
        _writer.Dispose();
    }
}
