using System;
using System.Collections;
using NanoTune.Numerics;

namespace NanoTune.Benchmarks;

/// <summary>Measures the firmware against its real-time budgets. It touches no pin, and runs on the emulator and on a board alike.</summary>
internal sealed class Program
{
    // Two runs of the same work differ by a few percent, and a slower plant changes the mix of phases.
    private const double TimeTolerance = 1.1;
    private const double MemoryTolerance = 1.01;

    private readonly AllocationTrap _trap = new();
    private readonly PidTimer _pid = new();
    private readonly ArrayList _all = new();

    public static void Main()
    {
        try
        {
            new Program().Run();
        }
        catch (Exception exception)
        {
            // The runtime would say nothing.
            Console.WriteLine("The benchmark stopped: " + exception.Message);
            Console.WriteLine(exception.StackTrace);
        }
    }

    private void Run()
    {
        Console.WriteLine("Free heap at the start: " + Heap.Collect() + " bytes.");
        Measure(Scenarios.Manual());
        double scan = Elementary.Max(Measure(Scenarios.Auto()).MeanScan, Measure(Scenarios.ScaledAuto()).MeanScan);
        double tune = Elementary.Max(Measure(Scenarios.EmptyTank("pi")).Total, Measure(Scenarios.EmptyTank("pid")).Total);
        Measurement slow = Measure(Scenarios.SlowTune());
        Measurement fast = Measure(Scenarios.Tune("auto"));
        foreach (string method in Scenarios.Methods)
        {
            if (method != "auto")
            {
                Measure(Scenarios.Tune(method));
            }
        }

        double pairBytes = Elementary.Max(Measure(Scenarios.PairTune("auto")).Memory.PeakBytes, Measure(Scenarios.PairTune("relay-delay")).Memory.PeakBytes);

        Report report = new(_pid.TicksPerUnit);
        CheckEveryScenario(report);
        report.Budget("our PID step, in units", report.Units(_pid.FreeStepTicks), 2);
        report.Budget("our PID step against a limit, in units", report.Units(_pid.LimitedStepTicks), 2);
        report.Budget("a scan of two loops in auto, in units", report.Units(scan), 20);
        report.Budget("a whole one-loop auto tune, in units", report.Units(Elementary.Max(tune, fast.Total)), 100_000);
        report.Budget("peak live heap in a 2x2 tune, in bytes", pairBytes, 80_000);
        report.Budget("a plant ten times slower, ratio of peak heap", slow.Memory.PeakBytes / (double)fast.Memory.PeakBytes, MemoryTolerance);
        report.Budget("a plant ten times slower, ratio of mean scan", slow.MeanScan / fast.MeanScan, TimeTolerance);
        report.End();
    }

    private void CheckEveryScenario(Report report)
    {
        double worstScan = 0;
        double worstSlice = 0;
        int allocating = 0;
        foreach (Measurement figures in _all)
        {
            report.Row(figures);
            worstScan = Elementary.Max(worstScan, figures.WorstScan);
            worstSlice = Elementary.Max(worstSlice, figures.WorstSlice);
            allocating += figures.Memory.IsTrustworthy ? figures.Memory.AllocatingScans : figures.Memory.Scans;
        }

        report.Budget("the worst scan, in units", report.Units(worstScan), 100);
        report.Budget("the worst slice of work, in units", report.Units(worstSlice), 100);
        report.Budget("scans that allocate, or might", allocating, 0);
    }

    private Measurement Measure(Scenario scenario)
    {
        Console.WriteLine("start " + scenario.Name);
        Measurement figures = new(scenario, _pid, _trap);
        _all.Add(figures);
        return figures;
    }
}
