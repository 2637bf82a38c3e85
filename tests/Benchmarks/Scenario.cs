using System;
using NanoTune.Boards.Virtual;
using NanoTune.Firmware;
using NanoTune.Plants;
using NanoTune.Text;
using NanoTune.Tuning;

namespace NanoTune.Benchmarks;

/// <summary>Makes a fresh plant for each run.</summary>
internal delegate IPlant PlantMaker();

/// <summary>Console lines and a noisy plant, run the same way each time: for a fixed number of scans, or to the end of the tune that they start.</summary>
internal sealed class Scenario
{
    private const double Period = 0.1;
    private const double NoisePercent = 0.1;
    private const int SteadyScans = 500;
    private const int SlicesPerScan = (int)(Period * 1e6) / VirtualDevice.MicrosecondsPerSlice;

    private readonly PlantMaker _makePlant;
    private readonly string _lines;

    /// <summary><paramref name="lines"/> are separated by semicolons.</summary>
    public Scenario(string name, PlantMaker makePlant, string lines)
    {
        Name = name;
        _makePlant = makePlant;
        _lines = lines;
    }

    public string Name { get; }

    /// <exception cref="InvalidOperationException">A loop tripped or a tune was not applied, so the figures would be of something else.</exception>
    public void Run(Probe probe)
    {
        IPlant plant = _makePlant();
        Plants.Sensor[] sensors = { new(NoisePercent, 1), new(NoisePercent, 2) };
        plant.Advance(Period);
        probe.Begin();
        VirtualBoard board = new(plant.Channels) { ConsoleLink = new MemoryLink(1), ModbusLink = new MemoryLink(1), Storage = new MemoryStorage() };
        Device device = Start(board, plant);
        bool tunes = IsTuning(device);
        for (int scan = 0; tunes ? IsTuning(device) : scan < SteadyScans; scan++)
        {
            for (int channel = 0; channel < plant.Channels; channel++)
            {
                board.SetInput(channel, sensors[channel].Read(plant.GetMeasurement(channel)));
            }

            probe.Scan(device);
            Drive(plant, board);
            for (int slice = 0; slice < SlicesPerScan && probe.Work(device); slice++)
            {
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

    private static void Drive(IPlant plant, VirtualBoard board)
    {
        for (int channel = 0; channel < plant.Channels; channel++)
        {
            plant.SetDrive(channel, board.GetOutput(channel));
        }

        plant.Advance(Period);
    }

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

    private Device Start(VirtualBoard board, IPlant plant)
    {
        VirtualDevice started = new(board);
        for (int channel = 0; channel < plant.Channels; channel++)
        {
            started.Command("set " + (channel + 1) + ".output " + NumberText.Format(plant.GetDrive(channel)));
        }

        foreach (string line in _lines.Split(';'))
        {
            started.Command(line);
        }

        return started.Device;
    }
}
