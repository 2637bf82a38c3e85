using System;
using NanoTune.Boards.Virtual;
using NanoTune.Firmware;
using NanoTune.Plants;
using NanoTune.Text;
using NanoTune.Tuning;

namespace NanoTune.Benchmarks;

/// <summary>Console lines and a noisy plant, run the same way each time: for a fixed number of scans, or to the end of the tune that they start.</summary>
internal sealed class Scenario
{
    private const int SteadyScans = 500;
    private const int SlicesPerScan = (int)(Recording.Period * 1e6) / VirtualDevice.MicrosecondsPerSlice;

    private readonly Recording _recording;
    private readonly string _lines;

    /// <summary><paramref name="lines"/> are separated by semicolons.</summary>
    public Scenario(string name, IPlant plant, string lines)
    {
        Name = name;
        _recording = new Recording(plant);
        for (int channel = 0; channel < plant.Channels; channel++)
        {
            lines = "set " + (channel + 1) + ".output " + NumberText.Format(plant.GetDrive(channel)) + ";" + lines;
        }

        _lines = lines;
    }

    public string Name { get; }

    /// <summary>A line to send when the tune has ended, which starts another.</summary>
    public string? Afterwards { get; set; }

    /// <exception cref="InvalidOperationException">A loop tripped or a tune was not applied, so the figures would be of something else.</exception>
    public void Run(Probe probe)
    {
        probe.Begin();
        VirtualBoard board = new(_recording.Plant.Channels) { ConsoleLink = new MemoryLink(1), ModbusLink = new MemoryLink(1), Storage = new MemoryStorage() };
        Device device = Start(board);
        bool tunes = IsTuning(device);
        string? afterwards = Afterwards;
        for (int scan = 0; tunes ? IsTuning(device) : scan < SteadyScans; scan++)
        {
            _recording.Feed(board, scan);
            probe.Scan(device);
            for (int slice = 0; slice < SlicesPerScan && probe.Work(device); slice++)
            {
            }

            if (afterwards != null && !IsTuning(device))
            {
                string reply = device.Execute(afterwards)!;
                afterwards = IsTuning(device) ? null : throw new InvalidOperationException(reply);
            }
        }

        // The gains are stored after the tune has ended.
        while (probe.Work(device))
        {
        }

        probe.End();
        CheckOutcome(device, tunes);
    }

    private static bool IsTuning(Device device) => device.GetLoop(1).State == LoopState.Tuning || device.GetLoop(device.LoopCount).State == LoopState.Tuning;

    private static void CheckOutcome(Device device, bool tunes)
    {
        for (int number = 1; number <= device.LoopCount; number++)
        {
            Loop loop = device.GetLoop(number);
            if (loop.State == LoopState.Fault || (tunes && loop.Result.Status != TuneStatus.Applied))
            {
                throw new InvalidOperationException(device.Execute("status") + "; " + device.Execute("result " + number));
            }
        }
    }

    private Device Start(VirtualBoard board)
    {
        VirtualDevice started = new(board);
        foreach (string line in _lines.Split(';'))
        {
            started.Command(line);
        }

        return started.Device;
    }
}
