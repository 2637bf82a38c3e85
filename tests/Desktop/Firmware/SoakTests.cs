using NanoTune.Boards.Virtual;
using NanoTune.Firmware;

namespace NanoTune.Tests.Desktop.Firmware;

[TestClass]
public class SoakTests
{
    [TestMethod]
    public void NoProtectionTripsAndNoAlarmRisesInThirtyDaysAcrossManyClockWraps()
    {
        const int Scans = 30 * 24 * 36_000;
        var board = new VirtualBoard();
        var device = new Device(board);
        Assert.AreEqual("ok", device.Execute("import 1.kp=3 1.ti=15 2.kp=0.4 2.ti=2"));
        Assert.AreEqual("okok", device.Execute("mode 1 auto") + device.Execute("mode 2 auto"));

        // Loop 1 is a noisy tank with a changing leak. Loop 2 is a flow so quiet that its reading stands still for hours.
        var random = new Random(30);
        Loop first = device.GetLoop(1), second = device.GetLoop(2);
        int alarms = 0;
        double level = 0, flow = 0, leak = 0;
        for (int scan = 0; scan < Scans; scan++)
        {
            if (scan % 100_000 == 0)
            {
                leak = 0.3 * random.NextDouble();
                Assert.AreEqual("ok", device.Execute($"import 1.setpoint={random.Next(10, 90)} 2.setpoint={random.Next(10, 90)}"));
            }

            level += (board.GetOutput(0) / 8 - ((1 + leak) * Math.Sqrt(level))) / 30;
            flow += (board.GetOutput(1) - flow) / 20;
            board.SetInput(0, random.Next(20_000) == 0 ? Signal.Invalid : Quantise(level + (0.3 * (random.NextDouble() - 0.5))));
            board.SetInput(1, Quantise(flow));
            board.Microseconds += 100_000;
            device.Poll();
            alarms += first.IsOscillating || second.IsOscillating ? 1 : 0;
        }

        Assert.AreEqual((Fault.None, Fault.None), (device.GetLoop(1).Fault, device.GetLoop(2).Fault));
        Assert.AreEqual(0, alarms);
        Assert.AreEqual(Scans, board.KeepAliveEdges);
        Assert.AreEqual(Signal.ToPercent(device.GetLoop(2).Setpoint), flow, 0.1);
        Assert.Contains("missed 0", device.Execute("status"));
    }

    private static int Quantise(double percent) => Signal.FromCounts(Math.Clamp((int)((percent * 40.95) + 0.5), 0, 4095), 1);
}
