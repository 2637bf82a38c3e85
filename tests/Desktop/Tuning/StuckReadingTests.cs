using NanoTune.Boards.Virtual;
using NanoTune.Control;
using NanoTune.Firmware;
using NanoTune.Plants;
using NanoTune.Tuning;

namespace NanoTune.Tests.Desktop.Tuning;

/// <summary>A reading that sticks ends the tune before the true level is more than 10 % of span beyond the limit.</summary>
[TestClass]
public class StuckReadingTests
{
    private const double Gain = 1.4, Setpoint = 50, Margin = 10;

    [TestMethod]
    [DynamicData(nameof(WatchedTune.EveryMethod), typeof(WatchedTune))]
    public void ItSticksNearTheSetpointEarlyInTheTune(string method) => AssertCaught(
        from start in new double[] { 0, 20, 45, 48, 49, 50, 60 }
        from noise in new[] { 0, 0.02, 0.3 }
        select Run(method, start, noise, 12, 48));

    [TestMethod]
    [DynamicData(nameof(WatchedTune.EveryMethod), typeof(WatchedTune))]
    public void ItSticksWhereItIsInAnyPhase(string method) => AssertCaught(
        from start in new double[] { 0, 50 }
        from noise in new[] { 0, 0.3 }
        from time in new double[] { 2, 6, 20, 30, 45, 60, 75, 90, 110, 130 }
        select Run(method, start, noise, time, null));

    private static void AssertCaught(IEnumerable<string> complaints) => Assert.AreEqual("", string.Concat(complaints));

    private static string Run(string method, double start, double noise, double stickAt, double? reading)
    {
        var tank = new LinearPlant(TransferFunction.FirstOrder(Gain, 25).WithLag(3), start / Gain, start);
        var board = new VirtualBoard(1);
        var device = new VirtualDevice(board);
        var random = new SeededRandom(1);
        double sensed = start, lowest = start, highest = start, time = 0;
        board.SetInput(0, Signal.FromPercent(start));
        device.Command($"import 1.tune.method={method}");
        device.Step();
        device.Command("mode 1 manual");
        device.Command(FormattableString.Invariant($"set 1.output {start / Gain:0.00}"));
        device.Step();
        device.Command("tune 1");
        for (; device.Device.GetLoop(1).State == LoopState.Tuning; time += device.Device.Period)
        {
            double level = tank.GetMeasurement(0);
            sensed = time < stickAt ? Math.Round((level + (noise * random.Normal())) * 40.95) / 40.95 : reading ?? sensed;
            board.SetInput(0, Signal.FromPercent(Math.Max(sensed, 0)));
            device.Step();
            tank.SetDrive(0, board.GetOutput(0));
            tank.Advance(device.Device.Period);
            (lowest, highest) = (Math.Min(lowest, level), Math.Max(highest, level));
        }

        TuneResult result = device.Device.GetLoop(1).Result;
        double reach = device.Get("1.tune.limit") + Margin;
        bool isNamed = result.Reason is not (TuneReason.WrongDirection or TuneReason.Unreachable or TuneReason.Limit or TuneReason.Timeout);
        return isNamed && highest < Setpoint + reach && (lowest > Setpoint - reach || start == 0)
            ? ""
            : $"\nFrom {start} %, noise {noise}, at {stickAt} s: {result.Reason} after {time:0} s, between {lowest:0} and {highest:0} %";
    }
}
