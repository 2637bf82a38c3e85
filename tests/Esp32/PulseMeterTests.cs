using System;
using System.Collections.Generic;
using System.Linq;
using NanoTune.Firmware;

namespace NanoTune.Tests.Esp32;

/// <summary>A YF-S201, whose data sheet gives 7.5 Hz for each litre a minute, with 10 L/min as 100 %.</summary>
[TestClass]
public class PulseMeterTests
{
    private double _litresAMinute;
    private DevKit _kit = null!;

    [TestInitialize]
    public void NewBoard()
    {
        DevKit.Unpack();
        _kit = DevKit.Wired("profile=flow-pump 1.input.source=pulse");
        _kit.World = seconds => Chip.Pad(34).Pulses += 7.5 * _litresAMinute * seconds;
    }

    // A plain count over half a second would move in steps of 2.7 % of the span. The bound here is one tick, 10 ms, over the
    // shortest time that a whole number of pulses can take in the window.
    [TestMethod]
    [DataRow(0.11, 0.009)]
    [DataRow(0.37, 0.03)]
    [DataRow(1.03, 0.027)]
    [DataRow(4.7, 0.023)]
    [DataRow(9.3, 0.023)]
    public void ASteadyFlowReadsTrueWithinAFewPercentOfItself(double flow, double share)
    {
        _litresAMinute = flow;
        _kit.Run(5);
        List<double> errors = [];
        for (int scan = 0; scan < 200; scan++)
        {
            _kit.Run(0.1);
            errors.Add((_kit.Measurement / (10 * flow)) - 1);
        }

        Assert.AreEqual(0, errors.Average(), 0.003);
        Assert.IsLessThan(share, errors.Max(Math.Abs));
    }

    [TestMethod]
    public void ItFollowsAStartAndAStopWithinASecond()
    {
        _kit.Run(100);
        _litresAMinute = 5;
        Assert.IsLessThan(0.8, _kit.RunUntil(() => _kit.Measurement > 47, 5));
        Assert.AreEqual(double.PositiveInfinity, _kit.RunUntil(() => _kit.Measurement > 52, 2));

        _litresAMinute = 0;
        Assert.IsLessThan(0.6, _kit.RunUntil(() => _kit.Measurement < 10, 5));
        Assert.IsLessThan(2.2, _kit.RunUntil(() => _kit.Measurement == 0, 5));
    }

    [TestMethod]
    public void TheKFactorAndTheFullFlowCountAtOnce()
    {
        _litresAMinute = 6;
        _kit.Send("set 1.input.k-factor 900", "set 1.input.full-flow 4");

        _kit.Run(2);

        Assert.AreEqual(75, _kit.Measurement, 2);
    }

    [TestMethod]
    public void NoFlowIsNoFaultEvenPastTheClocksWrap()
    {
        _litresAMinute = 3;
        _kit.Run(30);
        _litresAMinute = 0;
        _kit.Send("set 1.output 20");
        _kit.TurnMicroseconds = 20_000;

        _kit.Run(4400);
        Assert.AreEqual((Fault.None, 0), (_kit.Loop.Fault, _kit.Measurement));

        _litresAMinute = 3;
        _kit.Run(1.5);
        Assert.AreEqual(30, _kit.Measurement, 2);
    }

    [TestMethod]
    public void AMeterThatDiesInAutoTripsNoEffect()
    {
        _kit.World = seconds => Chip.Pad(34).Pulses += 7.5 * _litresAMinute * Chip.Pad(26).Level * seconds;
        _litresAMinute = 9;
        _kit.Send("import 1.kp=0.3 1.ti=1", "mode 1 auto");
        _kit.Run(30);
        Assert.AreEqual(50, _kit.Measurement, 2);

        _litresAMinute = 0;
        _kit.RunUntil(() => Chip.Pad(26).Level > 0.9, 30);

        Assert.AreEqual(120, _kit.RunUntil(() => Chip.Pad(26).Level == 0, 200), 5);
        Assert.AreEqual(Fault.NoEffect, _kit.Loop.Fault);
    }

    [TestMethod]
    public void ACounterThatThrowsLeavesNoStaleReading()
    {
        Chip.Pad(34).Failure = new InvalidOperationException();

        _kit.Run(1);

        Assert.AreEqual(Fault.ReadingFailed, _kit.Loop.Fault);
    }
}
