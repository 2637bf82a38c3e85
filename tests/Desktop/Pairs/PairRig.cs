using System.Text.Json.Nodes;
using NanoTune.Boards.Virtual;
using NanoTune.Cli.Analysis;
using NanoTune.Cli.Plants;
using NanoTune.Cli.Simulation;
using NanoTune.Plants;

namespace NanoTune.Tests.Desktop.Pairs;

/// <summary>A 2×2 plant behind the firmware, with default settings but for the setpoints and those given. It watches all four tanks, if there are any.</summary>
internal sealed class PairRig
{
    public const string Crossed = "pairing=crossed";
    public const string RelayDelay = "1.tune.method=relay-delay";

    private readonly RigSetup _setup;
    private readonly Vessel[] _tanks;
    private readonly double[] _restLevels;
    private bool _hasFilled;

    public PairRig(string plantName, string settings = "", int seed = 1, bool isEmpty = false, MemoryStorage storage = null)
    {
        _setup = new RigSetup(PlantCatalog.Find(plantName));
        IPlant plant = _setup.Plant.Create();
        Rig = new VirtualRig(plant, 0.05, seed, new VirtualBoard { Storage = storage });
        Rig.Command($"import 1.setpoint={plant.GetMeasurement(0):F2} 2.setpoint={plant.GetMeasurement(1):F2} {settings}");
        _tanks = plant is QuadrupleTank tanks ? [.. Enumerable.Range(1, 4).Select(tanks.GetTank)] : [];
        _restLevels = [.. _tanks.Select(tank => tank.Level)];
        if (isEmpty)
        {
            plant.Settle(0, 0);
        }

        Rig.HoldPlant();
        Step();
    }

    public VirtualRig Rig { get; }

    /// <summary>The highest level of any tank, in percent of its height.</summary>
    public double Fullest { get; private set; }

    /// <summary>The lowest level of any tank since all were first half full, as a share of its level at the setpoints.</summary>
    public double Emptiest { get; private set; } = 1;

    public JsonNode Result => ResultOf(1);

    /// <summary>The status, and the reason if there is one.</summary>
    public string Verdict => $"{Result["status"]} {Result["reason"]}".Trim();

    public double Duration => (double)Result["duration"];

    /// <summary>The controllers in use, on the true plant at the setpoints.</summary>
    public LoopAnalysis TrueLoops => TrueLoop.InUse(_setup, Rig);

    public double[] Ms => TrueLoops is var loops ? [loops.GetMargins(0).Ms, loops.GetMargins(1).Ms] : [];

    public JsonNode ResultOf(int loop) => JsonNode.Parse(Rig.Command($"result {loop}"));

    public PairRig Tune()
    {
        Rig.Command("tune all");
        return RunWhile(() => Rig.IsTuning);
    }

    public PairRig RunWhile(Func<bool> condition)
    {
        while (condition())
        {
            Step();
        }

        return this;
    }

    public void AssertNoTankOverflowedOrRanDry()
    {
        Assert.IsLessThan(90, Fullest, _setup.Plant.Name);
        Assert.IsGreaterThan(0.1, Emptiest, _setup.Plant.Name);
    }

    private void Step()
    {
        Rig.Step();
        double least = 1;
        for (int i = 0; i < _tanks.Length; i++)
        {
            Fullest = Math.Max(Fullest, _tanks[i].Percent);
            least = Math.Min(least, _tanks[i].Level / _restLevels[i]);
        }

        _hasFilled |= least > 0.5;
        Emptiest = _hasFilled ? Math.Min(Emptiest, least) : 1;
    }
}
