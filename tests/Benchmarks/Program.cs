using System;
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
    private readonly Report _report = new();
    private double _worstScan;
    private double _worstSlice;
    private int _allocatingScans;
    private int _failedScenarios;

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
        _pid.Sample();
        Report.Unit(_pid.TicksPerUnit);
        Report.Heading();
        Measure(Scenarios.Manual());
        double plain = Measure(Scenarios.Auto()).MeanScan;
        double scan = Elementary.Max(plain, Measure(Scenarios.ScaledAuto()).MeanScan);
        scan = Elementary.Max(scan, Elementary.Max(Measure(Scenarios.MatrixAuto()).MeanScan, Measure(Scenarios.PredictorAuto()).MeanScan));
        double scheduled = Measure(Scenarios.ScheduledAuto()).MeanScan, cascaded = Measure(Scenarios.CascadeAuto()).MeanScan;
        double tune = Elementary.Max(Measure(Scenarios.EmptyTank("pi")).Total, Measure(Scenarios.EmptyTank("pid")).Total);
        Measurement slow = Measure(Scenarios.SlowTune());
        Measurement fast = Measure(Scenarios.Tune("auto"));
        foreach (string method in Scenarios.Methods)
        {
            if (method is not ("auto" or "menani-koivo"))
            {
                Measure(Scenarios.Tune(method));
            }
        }

        Measure(Scenarios.PredictorTune());
        Measure(Scenarios.Redesign());
        Measure(Scenarios.ScheduleTune());
        Measure(Scenarios.CascadeTune());
        double pairBytes = 0;
        foreach (string method in "auto relay-delay menani-koivo".Split(' '))
        {
            pairBytes = Elementary.Max(pairBytes, Measure(Scenarios.PairTune(method)).Memory.PeakBytes);
        }

        CommandTimer.Run();
        _report.Budget("scenarios that did not end as they should", _failedScenarios, 0);
        _report.Budget("our PID step, in units", _pid.FreeStep, 2);
        _report.Budget("our PID step against a limit, in units", _pid.LimitedStep, 2);
        _report.Budget("a scan of two loops in auto, in units", scan, 14);
        _report.Budget("what two schedules add to a scan, in units", scheduled - plain, 3);
        _report.Budget("what a cascade adds to a scan, in units", cascaded - plain, 3);
        _report.Budget("the worst scan, in units", _worstScan, 100);
        _report.Budget("the worst slice of work, in units", _worstSlice, 100);
        _report.Budget("a whole one-loop auto tune, in units", Elementary.Max(tune, fast.Total), 100_000);
        _report.Budget("scans that allocate, or might", _allocatingScans, 0);
        _report.Budget("peak live heap in a 2x2 tune, in bytes", pairBytes, 80_000);
        _report.Budget("a plant ten times slower, ratio of peak heap", slow.Memory.PeakBytes / (double)fast.Memory.PeakBytes, MemoryTolerance);
        _report.Budget("a plant ten times slower, ratio of mean scan", slow.MeanScan / fast.MeanScan, TimeTolerance);
        _report.End();
    }

    private Measurement Measure(Scenario scenario)
    {
        Console.WriteLine("start " + scenario.Name);
        Measurement figures = new(scenario, _trap);
        _pid.Sample();
        Report.Row(figures);
        _failedScenarios += figures.Failure == null ? 0 : 1;
        _worstScan = Elementary.Max(_worstScan, figures.WorstScan);
        _worstSlice = Elementary.Max(_worstSlice, figures.WorstSlice);
        _allocatingScans += figures.Memory.IsTrustworthy ? figures.Memory.AllocatingScans : figures.Memory.Scans;
        return figures;
    }
}
