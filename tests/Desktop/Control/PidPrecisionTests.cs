using NanoTune.Control;

namespace NanoTune.Tests.Desktop.Control;

[TestClass]
public class PidPrecisionTests
{
    [TestMethod]
    [DataRow(2.0, 20.0, 0.0, 0.0, 0.0, 0.1)]
    [DataRow(0.05, 3000.0, 40.0, 4.0, 2.0, 0.01)]
    [DataRow(12.5, 1.5, 0.8, 0.08, 0.3, 0.1)]
    [DataRow(3.0, 0.0, 2.0, 0.2, 0.0, 1.0)]
    public void StaysWithinAHundredthOfAPercentOfDoublesForAMillionSteps(double kp, double ti, double td, double tf, double ty, double period)
    {
        var random = new Random(2);
        var pid = new Pid(new PidGains { Kp = kp, Ti = ti, Td = td, Tf = tf, Ty = ty, B = 0.6, C = 0.3 }, period) { Setpoint = 50 * Signal.Percent };
        pid.SetLimits(5 * Signal.Percent, 95 * Signal.Percent, 20 * Signal.Percent);
        pid.Start(50 * Signal.Percent, 50 * Signal.Percent);

        // The same controller, written from its equation by backward differences.
        double r = 50, y = 50, u = 50, derivative = 0, lastDifference = (0.3 * r) - y, integral = u - (kp * ((0.6 * r) - y));
        double worst = 0;
        int unsaturated = 0;
        for (int step = 0; step < 1_000_000; step++)
        {
            r = random.Next(500) == 0 ? random.Next(20, 81) : r;
            int measured = Signal.FromPercent(r + (2 * Math.Sin(step / 300.0)) + random.NextDouble() - 0.5);
            y += (Signal.ToPercent(measured) - y) * period / (ty + period);
            double difference = (0.3 * r) - y;
            derivative = ((tf * derivative) + (kp * td * (difference - lastDifference))) / (tf + period);
            lastDifference = difference;
            integral += ti == 0 ? 0 : kp * (r - y) * period / ti;
            double wanted = (kp * ((0.6 * r) - y)) + integral + derivative;
            u = Math.Clamp(Math.Clamp(wanted, u - 20, u + 20), 5, 95);
            integral += ti == 0 ? 0 : (u - wanted) * period / (ti + period);
            unsaturated += u == wanted ? 1 : 0;

            pid.Setpoint = Signal.FromPercent(r);
            worst = Math.Max(worst, Math.Abs(Signal.ToPercent(pid.Step(measured)) - u));
        }

        Assert.IsGreaterThan(100_000, unsaturated);
        Assert.IsLessThan(0.01, worst);
    }
}
