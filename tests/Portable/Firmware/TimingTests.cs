using NanoTune.Firmware;

namespace NanoTune.Tests.Firmware;

[TestClass]
public class TimingTests
{
    [TestMethod]
    public void ScansDoNotDriftAcrossAClockWrap()
    {
        const int Start = int.MaxValue - 5_000_000;
        SlowBoard board = new() { Microseconds = Start };
        Device device = new(board);
        board.Run(device, 10.05);
        Assert.AreEqual(101, board.Scans);
        Expect.Between(10_000_000, 10_000_020, board.LastScanAt - Start);
        Expect.Contains("scan last 1000 us, worst 1000 us, missed 0", device.Execute("status"));
    }

    [TestMethod]
    [DataRow(3_000_000)]
    [DataRow(-3_000_000)]
    public void AClockThatJumpsCausesNoKickAndNoTrip(int jump)
    {
        SlowBoard board = new();
        Device device = InAuto(board);
        device.Execute("set 1.setpoint 51");
        board.Run(device, 0.95);
        int before = board.Outputs[0];
        int scans = board.Scans;
        board.Microseconds += jump;
        board.Run(device, 0.02);
        Assert.AreEqual(scans + 1, board.Scans);
        Expect.Near(2 * 0.1 / 20, Signal.ToPercent(board.Outputs[0] - before), 1e-4);
    }

    [TestMethod]
    public void RepeatedMissedDeadlinesTripAndTheConsoleStillAnswers()
    {
        SlowBoard board = new();
        Device device = InAuto(board);
        board.ReadTime = 110_000;
        board.Run(device, 2);
        Assert.AreEqual((int)Fault.Overrun, (int)device.GetLoop(1).Fault);
        Assert.AreEqual(0, board.Outputs[0]);
        board.Flood = "get period\n";
        board.Run(device, 2);
        Assert.IsTrue(board.BytesSent > 0);
    }

    [TestMethod]
    public void FlashStallsAreCountedButDoNotTrip()
    {
        SlowBoard board = new();
        Device device = InAuto(board);
        board.Flood = "set 1.ti 21\nsave\nset 1.ti 22\nsave\n";
        board.Run(device, 6);
        Assert.AreEqual((int)LoopState.Auto, (int)device.GetLoop(1).State);
        Assert.IsTrue(device.Execute("status").IndexOf("missed 0") < 0);
    }

    [TestMethod]
    [DataRow("get 1.kp\n", true)]
    [DataRow("no end of line in sight ", true)]
    [DataRow("stream on\nhelp\n", false)]
    public void AFloodOrADeafHostNeverDelaysAScan(string flood, bool hostListens)
    {
        SlowBoard board = new() { Flood = flood, HostListens = hostListens };
        Device device = new(board);
        for (int scan = 0; scan < 20; scan++)
        {
            while (board.Scans == scan)
            {
                board.Run(device, 0.001);
            }

            Expect.Between(0, 20, board.LastScanAt - (scan * 100_000), "lateness");
        }
    }

    [TestMethod]
    public void AnExceptionInTheScanTripsBothLoopsAndSilencesTheDeadManOutput()
    {
        SlowBoard board = new();
        Device device = InAuto(board);
        int keepAlives = board.KeepAlives;
        board.ReadThrows = true;
        board.Run(device, 0.2);
        board.ReadThrows = false;
        board.Run(device, 0.5);
        Assert.AreEqual((int)Fault.Exception, (int)device.GetLoop(2).Fault);
        Assert.AreEqual(0, board.Outputs[0] + board.Outputs[1]);
        Assert.AreEqual(keepAlives, board.KeepAlives);
        Expect.Contains("ADC broke", device.Execute("status"));
    }

    [TestMethod]
    public void ABrokenOutputDriverDoesNotKeepTheOtherOutputRunning()
    {
        SlowBoard board = new();
        Device device = InAuto(board);
        board.FirstOutputThrows = true;
        board.Run(device, 0.2);
        Assert.AreEqual(0, board.Outputs[1]);
    }

    private static Device InAuto(SlowBoard board)
    {
        Device device = new(board);
        device.Execute("import 1.output=40 2.output=40");
        device.Execute("mode 1 auto");
        board.Run(device, 0.25);
        Assert.AreEqual(40 * Signal.Percent, board.Outputs[1]);
        return device;
    }
}
