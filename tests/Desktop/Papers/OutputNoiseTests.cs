using MathNet.Numerics.Statistics;
using NanoTune.Boards.Virtual;
using NanoTune.Cli.Analysis;
using NanoTune.Plants;
using static NanoTune.Tests.Tuners.MethodRig;

namespace NanoTune.Tests.Desktop.Papers;

/// <summary>A slow tank with a short dead time, for which the papers' bare rules give gains that shake the pump by 10 % or more.</summary>
[TestClass]
public class OutputNoiseTests
{
    private static readonly TransferFunction Tank = TransferFunction.FirstOrder(1.5, 60, 0.5).WithLag(1);

    [TestMethod]
    [DataRow("relay-delay")]
    [DataRow("unified")]
    [DataRow("unified 1.tune.controller=predictor")]
    public void ANoisySensorDoesNotShakeTheActuator(string method)
    {
        VirtualRig rig = Create(Tank, "1.tune.method=" + method, 0.3);
        Tune(rig);
        rig.Run(100);

        double[] outputs = new double[2000];
        for (int scan = 0; scan < outputs.Length; scan++)
        {
            rig.Step();
            outputs[scan] = rig.Board.GetOutput(0);
        }

        Expect.Between(1, 6.5, outputs.StandardDeviation(), "output noise");
    }

    [TestMethod]
    public void RelayDelayKeepsItsMarginBehindTheFilter()
    {
        VirtualRig rig = Create(Tank, "1.tune.method=relay-delay", 0.3);

        Assert.IsGreaterThan(0.1, Number(Tune(rig), "ty"));
        Expect.WithinPercent(0.7, 1 / LoopAnalysis.Of(Tank, rig.Device.GetLoop(1).Gains, 0.1).GetMargins().Ms, 12, "modulus margin");
    }
}
