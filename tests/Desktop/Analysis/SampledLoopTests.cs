using NanoTune.Cli.Analysis;
using NanoTune.Control;
using NanoTune.Plants;

namespace NanoTune.Tests.Desktop.Analysis;

[TestClass]
public class SampledLoopTests
{
    // A held lag is (1 − a)/(z − a) with a = exp(−T/τ). Under P control its pole reaches −1 at kp = (1 + a)/(1 − a), and at a share
    // of that gain the sensitivity peaks there, at 1/(1 − share).
    [TestMethod]
    [DataRow(0.5)]
    [DataRow(0.97)]
    [DataRow(1.03)]
    public void ALagUnderProportionalControlMatchesItsClosedForm(double share)
    {
        double a = Math.Exp(-1 / 0.8);

        Margins margins = SampledLoop.Of(TransferFunction.FirstOrder(1, 0.8), new PidGains { Kp = share * (1 + a) / (1 - a) }, 1);

        Assert.AreEqual(share < 1, margins.IsStable);
        Expect.WithinPercent(1 / Math.Abs(1 - share), margins.Ms, 0.1, "Ms");
    }

    [TestMethod]
    public void ASlowLoopAgreesWithHalfAScanOfDeadTime()
    {
        TransferFunction plant = TransferFunction.Integrator(-0.01, 4.03).WithLag(5, 2);
        var gains = new PidGains { Kp = 3, Ti = 120, Td = 4, Tf = 0.5, Ty = 0.3 };

        double continuous = LoopAnalysis.Of(plant, gains, 0.05, ControlAction.Reverse).GetMargins().Ms;

        Expect.WithinPercent(continuous, SampledLoop.Of(plant, gains, 0.05, ControlAction.Reverse).Ms, 0.2, "Ms");
    }

    [TestMethod]
    public void ItsVerdictIsThatOfTheFirmwaresPidOnFastPlants()
    {
        var random = new SeededRandom(5);
        int unstable = 0, stable = 0;
        for (int i = 0; i < 150; i++)
        {
            TransferFunction plant = TransferFunction.FirstOrder(1, random.LogBetween(0.2, 3), random.Between(0, 2))
                .WithLag(random.Between(0.1, 1));
            var gains =
                new PidGains { Kp = random.LogBetween(0.2, 4), Ti = random.LogBetween(1, 8), Td = random.Between(0, 0.6), Tf = 0.1 };
            gains.Ty = random.Between(0, 0.3);
            Margins margins = SampledLoop.Of(plant, gains, 1);
            if (margins.Ms < 30)
            {
                Assert.AreEqual(Settles(plant, gains), margins.IsStable, $"case {i}");
                _ = margins.IsStable ? stable++ : unstable++;
            }
        }

        Assert.IsGreaterThan(25, Math.Min(stable, unstable));
    }

    private static bool Settles(TransferFunction plant, PidGains gains)
    {
        var path = new LinearPath(plant);
        var pid = new Pid(gains, 1);
        pid.SetLimits(-Signal.Span, Signal.Span, 0);
        double[] outputs =
            [.. Enumerable.Range(0, 1500).Select(_ => path.Advance(5 + Signal.ToPercent(pid.Step(Signal.FromPercent(path.Output))), 1))];
        return outputs.TakeLast(100).Max(Math.Abs) < 0.1;
    }
}
