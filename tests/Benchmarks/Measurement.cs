using System;

namespace NanoTune.Benchmarks;

/// <summary>A scenario's figures. Times are in units.</summary>
internal sealed class Measurement
{
    private const int Repeats = 9;

    public Measurement(Scenario scenario, AllocationTrap trap)
    {
        MemoryProbe memory = new(trap);
        TimeProbe time = new();
        try
        {
            scenario.Run(new Probe());
            scenario.Run(memory);
            memory.Begin();
            for (int repeat = 0; repeat < Repeats; repeat++)
            {
                scenario.Run(time);
            }
        }
        catch (InvalidOperationException error)
        {
            Failure = error.Message;
        }

        Name = scenario.Name;
        Memory = memory;
        MeanScan = time.MeanScan;
        WorstScan = time.WorstScan;
        WorstSlice = time.WorstSlice;
        Total = time.Total;
    }

    public string Name { get; }

    /// <summary>Why the figures are worthless, if they are.</summary>
    public string? Failure { get; }

    public MemoryProbe Memory { get; }

    public double MeanScan { get; }

    public double WorstScan { get; }

    public double WorstSlice { get; }

    /// <summary>Every scan and every slice.</summary>
    public double Total { get; }
}
