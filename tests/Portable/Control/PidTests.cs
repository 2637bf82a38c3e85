using NanoTune.Control;
using NanoTune.Plants;

namespace NanoTune.Tests.Control;

[TestClass]
public class PidTests
{
    private const double OneCount = 100.0 / 4095;

    [TestMethod]
    public void ProportionalActionFollowsTheWeightedSetpoint()
    {
        Pid pid = AtRest(new PidGains { Kp = 2, B = 0.5 });
        pid.Setpoint = Signal.FromPercent(60);
        Expect.Near(40 + (2 * 0.5 * 10), Step(pid, 50), 1e-4);
        Expect.Near(50 - (2 * 3), Step(pid, 53), 1e-4);
    }

    [TestMethod]
    public void ReverseActionTurnsTheSignRound()
    {
        Pid pid = AtRest(new PidGains { Kp = 2 });
        pid.Configure(new PidGains { Kp = 2 }, 0.1, ControlAction.Reverse);
        Expect.Near(46, Step(pid, 53), 1e-4);
    }

    [TestMethod]
    public void TheIntegralRepeatsTheProportionalActionInOneIntegralTime()
    {
        Pid pid = AtRest(new PidGains { Kp = 2, Ti = 10 });
        Expect.Near(40 + 6 + 6, Step(pid, 47, 100), 1e-3);
    }

    [TestMethod]
    public void TheDerivativeOfARampIsTdTimesItsSlope()
    {
        Pid pid = AtRest(new PidGains { Kp = 1, Td = 4, Tf = 0.4 });
        double output = 0;
        for (int scan = 1; scan <= 100; scan++)
        {
            output = Step(pid, 50 + (0.05 * scan));
        }

        Expect.Near(40 - 5 - (4 * 0.5), output, 1e-3);
    }

    [TestMethod]
    public void ATinyIntegralGainStillIntegratesOneCount()
    {
        Pid pid = AtRest(new PidGains { Kp = 1, Ti = 10_000 }, 0.01);
        double first = Step(pid, 50 - OneCount);
        Expect.WithinPercent(OneCount * 200 / 10_000, Step(pid, 50 - OneCount, 20_000) - first, 4);
    }

    [TestMethod]
    public void AProportionalLoopDoesNotDrift()
    {
        Pid pid = AtRest(new PidGains { Kp = 3.3, Td = 0.7, Tf = 0.13, Ty = 0.37 });
        for (int scan = 0; scan < 5000; scan++)
        {
            Step(pid, 50 + (scan % 7 * OneCount));
        }

        Expect.Near(40, Step(pid, 50, 200), 1e-4);
    }

    [TestMethod]
    public void StartingWithAnErrorStandingCausesNoBump()
    {
        Pid pid = new(new PidGains { Kp = 8, Ti = 1000, Td = 5, Tf = 0.5, C = 1 }, 0.1) { Setpoint = Signal.FromPercent(70) };
        pid.Start(Signal.FromPercent(30), Signal.FromPercent(25));
        Expect.Near(25 + (8 * 40 * 0.1 / 1000), Step(pid, 30), 1e-3);
    }

    [TestMethod]
    public void NewGainsUnderLoadCauseNoBump()
    {
        Pid pid = AtRest(new PidGains { Kp = 2 });
        double before = Step(pid, 45);
        pid.Configure(new PidGains { Kp = 9, Td = 3, Tf = 0.3, B = 0.2, C = 1 }, 0.1, ControlAction.Direct);
        Expect.Near(before, Step(pid, 45), 1e-3);
    }

    [TestMethod]
    public void ALongSaturationEndsAsALoopAtRestWould()
    {
        Pid pid = AtRest(new PidGains { Kp = 2, Ti = 5 });
        pid.Setpoint = Signal.FromPercent(90);
        Expect.Near(100, Step(pid, 60, 5000), 0);
        pid.Setpoint = Signal.FromPercent(50);
        Expect.Near(100 - (2 * 10 * 1.02), Step(pid, 60), 0.01);
    }

    [TestMethod]
    public void TheIntegralFollowsTheOutputThatWasReallyApplied()
    {
        Pid pid = AtRest(new PidGains { Kp = 2, Ti = 5 });
        for (int scan = 0; scan < 2000; scan++)
        {
            Step(pid, 45);
            pid.Track(Signal.FromPercent(30));
        }

        Expect.Near(30, Step(pid, 50), 0.01);
    }

    [TestMethod]
    public void TheOutputKeepsToItsLimitsAndRate()
    {
        Pid pid = AtRest(new PidGains { Kp = 50, Ti = 1 });
        pid.SetLimits(Signal.FromPercent(20), Signal.FromPercent(70), Signal.FromPercent(2));
        Expect.Near(42, Step(pid, 0), 0);
        Expect.Near(70, Step(pid, 0, 50), 0);
        Expect.Near(68, Step(pid, 100), 0);
        Expect.Near(20, Step(pid, 100, 50), 0);
    }

    [TestMethod]
    public void EveryOutputIsTheCommandCutToTheRateAndThenToTheLimits()
    {
        // With a gain of 1 and no integral action, the command is 90 % less the measurement.
        Pid pid = AtRest(new PidGains { Kp = 1, Ti = 0 });
        SeededRandom random = new(3);
        int min = 0, max = Signal.Span, rate = Signal.Span, output = 40 * Signal.Percent;
        for (int scan = 0; scan < 2000; scan++)
        {
            if (scan % 50 == 10)
            {
                min = Signal.FromPercent(random.Between(30, 40));
                max = Signal.FromPercent(random.Between(40, 50));
                pid.SetLimits(min, max, rate = Signal.FromPercent(random.LogBetween(0.1, 10)));
                output = Signal.Clamp(output, min, max);
            }
            else if (scan % 17 == 0)
            {
                pid.Track(output = Signal.FromPercent(random.Between(25, 55)));
            }

            int command = output + (int)(rate * random.Between(-1.5, 1.5) / (scan < 10 ? 50 : 1));
            output = Signal.Clamp(Signal.Clamp(command, output - rate, output + rate), min, max);
            Assert.AreEqual(output, pid.Step((90 * Signal.Percent) - command));
        }
    }

    [TestMethod]
    public void TheWildestInputsAndGainsSaturateWithoutWrapping()
    {
        Pid pid = AtRest(new PidGains { Kp = 1000, Ti = 0.1, Td = 3, C = 1 });
        for (int swing = 0; swing < 200; swing++)
        {
            pid.Setpoint = int.MaxValue;
            Assert.AreEqual(Signal.Span, pid.Step(int.MinValue));
            pid.Setpoint = int.MinValue;
            Assert.AreEqual(0, pid.Step(int.MaxValue));
        }
    }

    [TestMethod]
    public void GainsBeyondTheFormatAreRefusedWithTheRange()
    {
        Expect.Contains("kp must be 0, or from 0.0001 to 1000", PidRange.Check(new PidGains { Kp = 1001 }, 0.1));
        Expect.Contains("kp must be", PidRange.Check(new PidGains { Kp = double.NaN }, 0.1));
        Expect.Contains("td must be from 0 to 3 ", PidRange.Check(new PidGains { Kp = 1000, Td = 4 }, 0.1));
        Expect.Contains("period must be", PidRange.Check(new PidGains { Kp = 1 }, 0));
    }

    [TestMethod]
    public void TheSetpointFilterPassesItsLeadAtOnceAndTheRestWithItsLag()
    {
        SetpointFilter filter = new();
        filter.Configure(2.5, 10, 0.01);
        filter.Start(0);
        Expect.Near(10, Signal.ToPercent(filter.Step(Signal.FromPercent(40))), 0.05);
        int filtered = 0;
        for (int scan = 1; scan < 1000; scan++)
        {
            filtered = filter.Step(Signal.FromPercent(40));
        }

        Expect.Near(40 - (30 * 0.36788), Signal.ToPercent(filtered), 0.02);
    }

    private static Pid AtRest(PidGains gains, double period = 0.1)
    {
        Pid pid = new(gains, period) { Setpoint = Signal.FromPercent(50) };
        pid.Start(Signal.FromPercent(50), Signal.FromPercent(40));
        return pid;
    }

    private static double Step(Pid pid, double measurement, int scans = 1)
    {
        int signal = Signal.FromPercent(measurement);
        int output = 0;
        for (int scan = 0; scan < scans; scan++)
        {
            output = pid.Step(signal);
        }

        return Signal.ToPercent(output);
    }
}
