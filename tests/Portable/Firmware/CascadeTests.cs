using NanoTune.Firmware;

namespace NanoTune.Tests.Firmware;

/// <summary>
/// Output 2 drives a flow with a lag of 1 s, which fills a tank with a lag of 20 s. Both gains are 1, until the pump weakens.
/// </summary>
[TestClass]
public class CascadeTests
{
    [TestMethod]
    public void TheLevelLoopSetsTheFlowAndItsOwnOutputRests()
    {
        Rig rig = new();
        rig.Device.Send("set 1.output.safe 7", "mode 2 auto", "mode 1 auto");
        rig.Run(150);
        Expect.Near(50, rig.Level, 0.1);
        Expect.Near(50, Signal.ToPercent(rig.Device.Device.GetLoop(2).Setpoint), 0.1);
        Expect.Near(7, rig.Device.Output, 0);
        rig.Device.ExpectRefusal("set cascade off", "state", "loop 1 in manual");
        rig.Device.Send("mode 1 manual");
        rig.Device.ExpectRefusal("set 1.output 20", "state", "2.setpoint");
    }

    [TestMethod]
    public void EveryTransferIsBumpless()
    {
        Rig rig = new();
        rig.Device.Send("import 2.output=45 2.setpoint=45 1.setpoint=47");
        rig.Run(150);
        const string Lines = "mode 2 auto;mode 1 auto;mode 1 manual;set 2.kp 0.6;mode 1 auto;mode 2 manual;mode 2 auto;mode 2 manual";
        foreach (string line in Lines.Split(';'))
        {
            double before = rig.Pump;
            rig.Device.Send(line);
            rig.Run(0.1);
            Expect.Near(before, rig.Pump, 0.1, line);
            rig.Run(5);
        }

        rig.Device.Send("mode 2 auto", "mode 1 manual", "set 2.setpoint 45");
        rig.Run(30);
        Expect.Near(45, rig.Pump, 0.1);
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void TheLevelLoopDoesNotWindUpWhileTheFlowCannotFollow(bool byHand)
    {
        Rig rig = new() { Strength = byHand ? 1 : 0.4 };
        rig.Device.Send("set 2.output 40", "mode 1 auto", byHand ? "mode 2 manual" : "mode 2 auto");
        rig.Run(600);
        Expect.Near(40, rig.Level, 0.1);

        // At most the proportional term stands above the flow that there is. Wound up, the demand would be 100.
        Expect.Between(39.9, 40 + (2 * 10) + 1, Signal.ToPercent(rig.Device.Loop.Output));
    }

    [TestMethod]
    [DataRow(0)]
    [DataRow(1)]
    public void AFaultInEitherLoopStopsThePump(int input)
    {
        Rig rig = new();
        rig.Device.Send("set 2.output 40");
        rig.Run(5);
        rig.Device.Board.SetInput(input, input == 0 ? 99 * Signal.Percent : Signal.Invalid);
        rig.Device.Scan(9);
        Expect.Near(0, rig.Pump, 0);
        rig.Device.ExpectState(LoopState.Fault, 2);
        rig.Device.ExpectRefusal("set 2.output 40", "fault", "ack");
    }

    [TestMethod]
    public void ItNeverAsksForAFlowThatTrips()
    {
        Rig rig = new() { Strength = 1.3 };
        rig.Device.Send("import 1.kp=10 2.trip.high=90", "mode 2 auto", "mode 1 auto");
        rig.Run(200);
        rig.Device.ExpectState(LoopState.Auto, 2);
        Expect.Near(50, rig.Level, 0.1);
    }

    [TestMethod]
    public void OpeningItKeepsTheFlowAndRewiringItInAStopParksThePump()
    {
        Rig rig = new();
        rig.Device.Send("set 1.setpoint 30", "mode 2 auto", "mode 1 auto");
        rig.Run(200);
        rig.Device.Send("mode 1 manual", "set cascade off");
        rig.Run(20);
        Expect.Near(30, rig.Pump, 0.1);
        rig.Device.Send("set cascade on", "mode 1 auto", "stop", "set 1.action reverse", "start");
        rig.Run(1);
        Expect.Near(0, rig.Pump, 0);
    }

    [TestMethod]
    public void ItNeedsTwoLoopsAndStartsNothing()
    {
        new ScriptedDevice(null, 1).ExpectRefusal("set cascade on", "state", "one loop");
        ScriptedDevice device = ScriptedDevice.With("set 1.output 60", "set cascade on", "mode 1 auto", "mode 1 manual", "set cascade off");
        device.Scan();
        Expect.Near(0, device.Output + device.Board.GetOutput(1), 0);
    }

    private sealed class Rig
    {
        private double _flow;

        public ScriptedDevice Device { get; } = new();

        public Rig() => Device.Send("import cascade=on 1.kp=2 1.ti=20 2.kp=0.5 2.ti=1");

        public double Strength { get; set; } = 1;

        public double Level { get; private set; }

        public double Pump => Device.Board.GetOutput(1);

        public void Run(double seconds)
        {
            for (int scans = (int)((10 * seconds) + 0.5); scans > 0; scans--)
            {
                Device.Board.SetInput(1, Signal.FromPercent(_flow));
                Device.Read(Level);
                _flow += ((Strength * Pump) - _flow) / 10;
                Level += (_flow - Level) / 200;
            }
        }
    }
}
