using System;
using System.Collections.Generic;
using System.Linq;
using System.Numerics;
using NanoTune.Control;
using NanoTune.Firmware;
using NanoTune.Tuning;

namespace NanoTune.Tests.Esp32;

/// <summary>
/// From a cold rig to a tuned loop, through the drivers. The true Ms is worked out here, from each rig's equations at the setpoint, with
/// half a scan and the sensor's averaging and holding as extra delay.
/// </summary>
[TestClass]
public class OnePressTests
{
    private const double MostMs = 1.8;

    [TestInitialize]
    public void NewBoard() => DevKit.Unpack();

    // The starter rig: 95 cm², a hole that passes 15 cm³/s at 12 cm, and a pump that gives 30 cm³/s and stands still below 25 %.
    [TestMethod]
    [DataRow(1)]
    [DataRow(2)]
    [DataRow(3)]
    public void AnUltrasonicTankWithLostAndFalseEchoes(int seed)
    {
        const double Area = 95, FullFlow = 30, DeadZone = 0.25, Span = 22, PumpLag = 0.5, Hose = 1;
        double hole = 15 / Math.Sqrt(12), height = 0, flow = 0;
        Random random = new(seed);
        _ = new Ranger(34, () => random.NextDouble() switch
        {
            < 0.01 => double.NaN,
            < 0.02 => 30 - height - (1 + (5 * random.NextDouble())),
            _ => 30 - height + (0.3 * (random.NextDouble() - 0.5)),
        });
        DevKit kit = DevKit.Wired("profile=level 1.input.source=ultrasonic 1.input.full=8");
        Func<double> drive = Delayed(Hose);
        kit.World = seconds =>
        {
            flow += ((FullFlow * Math.Max(0, drive() - DeadZone) / (1 - DeadZone)) - flow) * seconds / PumpLag;
            height = Math.Max(0, height + ((flow - (hole * Math.Sqrt(height))) * seconds / Area));
        };

        PidGains gains = Tune(kit, 3600);

        double slope = hole / (2 * Math.Sqrt(Span / 2));
        AssertRobust(gains, FullFlow / (1 - DeadZone) / slope / Span, Area / slope, PumpLag, Hose + 0.05 + 0.05);
        Assert.AreEqual(Span / 2, height, 0.5);
    }

    [TestMethod]
    [DataRow(9.0, 0.3)]
    [DataRow(7.0, 1.5)]
    [DataRow(14.0, 0.8)]
    public void APulseMeteredFlow(double litresAMinute, double lag)
    {
        const double DeadZone = 0.2, Delay = 0.3;
        double flow = 0;
        DevKit kit = DevKit.Wired("profile=flow-pump 1.input.source=pulse");
        Func<double> drive = Delayed(Delay);
        kit.World = seconds =>
        {
            flow += ((litresAMinute * Math.Max(0, drive() - DeadZone) / (1 - DeadZone)) - flow) * seconds / lag;
            Chip.Pad(34).Pulses += 7.5 * flow * seconds;
        };

        PidGains gains = Tune(kit, 900);

        AssertRobust(gains, litresAMinute / 10 / (1 - DeadZone), lag, 0, Delay + 0.05 + 0.25 + 0.05);
        Assert.AreEqual(5, flow, 0.2);
    }

    [TestMethod]
    [DataRow(150.0, 10.0, 2.0)]
    [DataRow(400.0, 30.0, 5.0)]
    public void AHeaterOnAFiveSecondWindow(double lag, double sensorLag, double delay)
    {
        const double Ambient = 15, Gain = 0.8;
        double element = Ambient, sensor = Ambient;
        Converter converter = new();
        converter.Volts[0] = 0.142 + (0.033 * sensor);
        DevKit kit = DevKit.Wired("profile=level 1.input.source=ads1115");
        kit.Send("set 1.actuator.window 5");
        Func<double> drive = Delayed(delay);
        kit.World = seconds =>
        {
            Assert.IsTrue(Chip.Pad(26).Level is 0 or 1);
            element += (Ambient + (100 * Gain * drive()) - element) * seconds / lag;
            sensor += (element - sensor) * seconds / sensorLag;
            converter.Volts[0] = 0.142 + (0.033 * sensor);
        };

        PidGains gains = Tune(kit, 3600);

        Assert.AreEqual(50, sensor, 1);
        AssertRobust(gains, Gain, lag, sensorLag, delay + 0.02 + MeasureOutputDelay(kit, (50 - Ambient) / Gain));
    }

    // How far the relay lags a slow sine about the holding output, the scan included. A lead counts as none.
    private static double MeasureOutputDelay(DevKit kit, double holding)
    {
        const double Cycle = 60, Frequency = 2 * Math.PI / Cycle;
        Action<double>? rig = kit.World;
        Complex answer = 0;
        double time = 0;
        kit.Send("mode 1 manual");
        kit.World = seconds =>
        {
            rig!(seconds);
            time += seconds;
            answer += time < Cycle ? 0 : Chip.Pad(26).Level * seconds * Complex.FromPolarCoordinates(1, -Frequency * time);
        };
        while (time < 4 * Cycle)
        {
            kit.Send($"set 1.output {holding + (10 * Math.Cos(Frequency * (time + 0.05))):F2}");
            kit.Run(Math.Min(0.1, (4 * Cycle) - time + 1e-5));
        }

        Console.WriteLine($"The output lags by {-answer.Phase / Frequency:F2} s");
        return Math.Max(0, -answer.Phase / Frequency);
    }

    // The level of the pump's pin, some seconds ago.
    private static Func<double> Delayed(double seconds)
    {
        Queue<(long At, double Level)> changes = [];
        double level = 0;
        Chip.Pad(26).OnChange = () => changes.Enqueue((Chip.Microseconds + (long)(seconds * 1e6), Chip.Pad(26).Level));
        return () =>
        {
            while (changes.TryPeek(out (long At, double Level) next) && next.At <= Chip.Microseconds)
            {
                level = changes.Dequeue().Level;
            }

            return level;
        };
    }

    private static PidGains Tune(DevKit kit, double mostSeconds)
    {
        kit.TurnMicroseconds = 2_000;
        kit.Run(1);
        kit.Press();
        Assert.AreEqual(LoopState.Tuning, kit.Loop.State);
        double took = kit.RunUntil(() => kit.Loop.State != LoopState.Tuning, mostSeconds);
        kit.Run(Math.Min(took, 600));
        Assert.AreEqual((TuneStatus.Applied, LoopState.Auto), (kit.Loop.Result.Status, kit.Loop.State), kit.Device.Execute("result 1"));
        return kit.Loop.Gains;
    }

    private static void AssertRobust(PidGains pid, double gain, double lag, double secondLag, double delay)
    {
        double ms = Enumerable.Range(0, 2000).Select(i => new Complex(0, 1e-4 * Math.Pow(10, i * 5.5 / 2000))).Max(s =>
        {
            Complex controller = pid.Kp * (1 + (1 / (pid.Ti * s)) + (pid.Td * s / ((pid.Tf * s) + 1))) / ((pid.Ty * s) + 1);
            return 1 / Complex.Abs(1 + (controller * gain * Complex.Exp(-delay * s) / (((lag * s) + 1) * ((secondLag * s) + 1))));
        });
        Console.WriteLine($"kp {pid.Kp:G3}, ti {pid.Ti:G3}, true Ms {ms:F2}");
        Assert.IsInRange(1.1, MostMs, ms);
    }
}
