using NanoTune.Boards.Virtual;
using NanoTune.Cli.Shell;
using NanoTune.Firmware;
using NanoTune.Tuning;

namespace NanoTune.Cli.Simulation;

/// <summary>A CSV file with a row for each loop in each scan. Signals are in percent of span.</summary>
internal sealed class TraceFile : IDisposable
{
    private readonly StreamWriter _writer;

    private TraceFile(string path)
    {
        _writer = new StreamWriter(path);
        _writer.WriteLine("time,loop,setpoint,measurement,true,output,state,phase");
    }

    public static System.CommandLine.Option<string?> Option() =>
        new("--trace") { Description = "Write every scan of the tune to this CSV file.", HelpName = "FILE" };

    /// <summary>Null gives null.</summary>
    /// <exception cref="CommandException">The file cannot be written.</exception>
    public static TraceFile? Open(string? path)
    {
        try
        {
            return path is null ? null : new TraceFile(path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw CommandException.WrongUsage($"--trace cannot write to '{path}'. {failure.Message}");
        }
    }

    public void Add(VirtualRig rig)
    {
        foreach (Loop loop in rig.Loops())
        {
            double[] signals =
            [
                Signal.ToPercent(loop.Setpoint), Signal.ToPercent(loop.Measurement), rig.Plant.GetMeasurement(loop.Number - 1),
                Signal.ToPercent(loop.Output),
            ];
            string values = string.Join(',', signals.Select(value => $"{value:0.###}"));
            _writer.WriteLine(
                $"{rig.Time:0.###},{loop.Number},{values},{loop.State.ToString().ToLowerInvariant()},{TunePhases.Name(loop.Phase)}");
        }
    }

    public void Dispose() => _writer.Dispose();
}
