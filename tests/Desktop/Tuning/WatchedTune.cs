using NanoTune.Boards.Virtual;
using NanoTune.Cli.Analysis;
using NanoTune.Cli.Simulation;
using NanoTune.Control;
using NanoTune.Firmware;
using NanoTune.Plants;
using NanoTune.Tuning;

namespace NanoTune.Tests.Desktop.Tuning;

/// <summary>A tune through the whole firmware, with what the true plant went through.</summary>
internal sealed class WatchedTune
{
    private readonly double _setpoint;
    private double _outputBefore;
    private LoopState _stateBefore;
    private string _gainsBefore;

    /// <summary>Builds the rig. The settings are those of <c>import</c>.</summary>
    public WatchedTune(string method, IPlant plant, string settings = "", double noise = 0.1, int seed = 1)
    {
        Rig = new VirtualRig(plant, noise, seed);
        Rig.Command($"import 1.tune.method={method} {settings}");
        _setpoint = Rig.Get("1.setpoint");
    }

    /// <summary>One test case for each method that the firmware lists.</summary>
    public static IEnumerable<object[]> EveryMethod => Methods.Names.Select(name => new object[] { name });

    /// <summary>Two lags and a delay, for which every method has usable gains. Its ultimate period is 17 s, and its gain there 0.3.</summary>
    public static TransferFunction Ordinary => TransferFunction.FirstOrder(1.2, 8, 3).WithLag(2.5);

    public VirtualRig Rig { get; }

    public Loop Loop => Rig.Device.GetLoop(1);

    public TuneResult Result => Loop.Result;

    /// <summary>The largest true deviation after the measurement first reached the setpoint.</summary>
    public double Excursion { get; private set; }

    public double LowestOutput { get; private set; } = double.MaxValue;

    public double HighestOutput { get; private set; } = double.MinValue;

    /// <summary>The change of the output from the tune's last scan to the next, beyond the controller's answer to the measurement's change.</summary>
    public double Bump { get; private set; }

    /// <summary>The sensitivity peak of the result's gains on the plant at the setpoint; infinite if the loop is unstable. It resets the plant.</summary>
    public double TrueMs =>
        LoopAnalysis.Of(Rig.Plant.AtSetpointsOf(Rig).Linearize(0, 0), Result.Gains, Rig.Device.Period, Rig.ActionOf(0)).GetMargins() is { IsStable: true } margins
            ? margins.Ms
            : double.PositiveInfinity;

    private double Deviation => Rig.Plant.GetMeasurement(0) - _setpoint;

    private string GainsInUse => string.Join(' ', "kp ti td tf ty b c".Split(' ').Select(key => Rig.Command($"get 1.{key}")));

    /// <summary>Runs the tune to its end, under a load that is a function of the time since its start.</summary>
    public WatchedTune Run(Func<double, double> load = null)
    {
        Rig.Step();
        (_outputBefore, _stateBefore, _gainsBefore) = (Rig.Board.GetOutput(0), Loop.State, GainsInUse);
        Rig.Command("tune 1");
        double start = Rig.Time, side = Math.Sign(Deviation), output = 0;
        for (bool isThere = false; Rig.IsTuning;)
        {
            Rig.SetLoad(0, load?.Invoke(Rig.Time - start) ?? 0);
            Rig.Step();
            output = Rig.Board.GetOutput(0);
            isThere |= side * Deviation < 0.5;
            Excursion = isThere ? Math.Max(Excursion, Math.Abs(Deviation)) : 0;
            (LowestOutput, HighestOutput) = (Math.Min(LowestOutput, output), Math.Max(HighestOutput, output));
        }

        int measurement = Loop.Measurement;
        Rig.Step();
        PidGains gains = Loop.Gains;
        double answer = gains.Kp * (1 + (gains.Td / (gains.Tf + Rig.Device.Period))) * Signal.ToPercent(Loop.Measurement - measurement);
        Bump = Math.Abs(Rig.Board.GetOutput(0) - output) - Math.Abs(answer);
        return this;
    }

    /// <summary>The gains are in use and robust, and the tune kept to its limit. Only <c>auto</c> promises a particular Ms.</summary>
    public WatchedTune AssertApplied()
    {
        Assert.AreEqual(TuneStatus.Applied, Result.Status, Rig.Command("result 1"));
        Assert.AreEqual(LoopState.Auto, Loop.State);
        Assert.IsLessThan(Rig.Get("1.tune.limit"), Excursion);
        Assert.IsLessThan(Result.Method == "auto" ? 1.1 * Rig.Get("1.tune.ms") : 4.4, TrueMs);
        return this;
    }

    /// <summary>The tune ended for one of these reasons, with advice, and the earlier mode and gains are back.</summary>
    public WatchedTune AssertEnded(params TuneReason[] reasons)
    {
        Assert.Contains(Result.Reason, reasons, Rig.Command("result 1"));
        Assert.AreNotEqual(TuneStatus.Applied, Result.Status);
        Assert.IsNotEmpty(Result.Advice);
        Assert.AreEqual(_stateBefore, Loop.State);
        Assert.AreEqual(_gainsBefore, GainsInUse);
        if (_stateBefore == LoopState.Manual)
        {
            Assert.AreEqual(_outputBefore, Rig.Board.GetOutput(0), 0.01);
        }

        return this;
    }

    /// <summary>The result's kp and ti are within a share of another tune's.</summary>
    public void AssertGainsLike(WatchedTune other, double share)
    {
        PidGains expected = other.Result.Gains;
        Assert.AreEqual(expected.Kp, Result.Gains.Kp, share * expected.Kp, "kp");
        Assert.AreEqual(expected.Ti, Result.Gains.Ti, share * expected.Ti, "ti");
    }
}
