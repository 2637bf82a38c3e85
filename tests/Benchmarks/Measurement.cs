namespace NanoTune.Benchmarks;

/// <summary>A scenario's figures. Times are ticks of 100 ns.</summary>
internal sealed class Measurement
{
    private const int Repeats = 7;

    public Measurement(Scenario scenario, PidTimer unit, AllocationTrap trap)
    {
        MemoryProbe memory = new(trap);
        scenario.Run(memory);
        TimeProbe time = new();
        for (int repeat = 0; repeat < Repeats; repeat++)
        {
            scenario.Run(time);
            unit.Sample();
        }

        Name = scenario.Name;
        Memory = memory;
        MeanScan = time.Scans.MeanTicks;
        WorstScan = time.Scans.WorstTicks;
        WorstSlice = time.Slices.WorstTicks;
        Total = time.Scans.TotalTicks + time.Slices.TotalTicks;
    }

    public string Name { get; }

    public MemoryProbe Memory { get; }

    public double MeanScan { get; }

    public double WorstScan { get; }

    public double WorstSlice { get; }

    /// <summary>Every scan and every slice.</summary>
    public double Total { get; }
}
