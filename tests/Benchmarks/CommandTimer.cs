using System;
using NanoTune.Boards.Virtual;
using NanoTune.Firmware;
using NanoTune.Plants;

namespace NanoTune.Benchmarks;

/// <summary>Times console commands on a tuned loop. A command runs whole between two scans, so the longest bounds the scan period.</summary>
internal static class CommandTimer
{
    private const int Repeats = 20;
    private const string Commands = "status;status json;result 1;set 1.setpoint 51;set 1.kp 1.5;save";

    public static void Run()
    {
        VirtualRig rig = new(new LinearPlant(TransferFunction.FirstOrder(1, 5, 1)), 0, 1, new VirtualBoard(1) { Storage = new MemoryStorage() });
        rig.Command("tune 1");
        do
        {
            rig.Step();
        }
        while (rig.IsTuning);

        foreach (string line in Commands.Split(';'))
        {
            PidTimer unit = new();
            unit.Sample();
            Report.Command(line, Time(rig.Device, line) / unit.TicksPerUnit);
        }
    }

    private static long Time(Device device, string line)
    {
        long fastest = long.MaxValue;
        Heap.Collect();
        for (int repeat = 0; repeat < Repeats; repeat++)
        {
            long start = DateTime.UtcNow.Ticks;
            device.Execute(line);
            long ticks = DateTime.UtcNow.Ticks - start;
            fastest = ticks < fastest ? ticks : fastest;
        }

        return fastest;
    }
}
