using NanoTune.Design;
using NanoTune.Pairs;
using NanoTune.Plants;
using NanoTune.Tuning;

namespace NanoTune.Tests.Desktop.Pairs;

[TestClass]
public class PairMemoryTests
{
    [TestMethod]
    [DataRow("auto")]
    [DataRow("relay-delay")]
    [DataRow("menani-koivo")]
    public void ATuneStaysWithinTheHeapThatItAsksFor(string method)
    {
        PairTuner tuner =
            method switch { "relay-delay" => new AlternatingRelays(0.7, 0.7), "menani-koivo" => new MatrixTuner(), _ => null };
        var supervisor = new PairSupervisor(
            tuner,
            [new TuneOptions { Setpoint = 60, Period = 0.2 }, new TuneOptions { Setpoint = 58, Period = 0.2 }],
            [new DesignGoal { Structure = ControllerStructure.Pid }, new DesignGoal { Structure = ControllerStructure.Pid }]);
        var plant = new LinearPlant(
            TransferFunction.FirstOrder(1.5, 6, 1), TransferFunction.FirstOrder(0.5, 8, 1.5),
            TransferFunction.FirstOrder(0.4, 7, 2), TransferFunction.FirstOrder(1.2, 5, 1));
        Sensor[] sensors = [new(0.05, 1), new(0.05, 2)];
        int Read(int loop) => sensors[loop].Read(plant.GetMeasurement(loop));
        int peak = 0;

        supervisor.Start(Read(0), Signal.Span / 2, Read(1), Signal.Span / 2);
        for (int scan = 0; supervisor.Phase != TunePhase.Idle; scan++)
        {
            supervisor.Step(Read(0), Read(1));
            plant.SetDrive(0, Signal.ToPercent(supervisor.OutputOf(0)));
            plant.SetDrive(1, Signal.ToPercent(supervisor.OutputOf(1)));
            plant.Advance(0.2);
            for (int slice = 0; slice < 10 && supervisor.Work(); slice++)
            {
            }

            peak = scan % 8 == 0 ? Math.Max(peak, DeviceHeap.Bytes(supervisor)) : peak;
        }

        Console.WriteLine($"{peak} bytes");
        Assert.AreEqual(TuneStatus.Applied, supervisor.ResultOf(0).Status);
        Assert.IsLessThan(PairSupervisor.HeapBytes, peak);
    }
}
