using NanoTune.Boards.Virtual;
using NanoTune.Firmware;

namespace NanoTune.Tests.Firmware;

/// <summary>The firmware on a virtual board whose inputs a test sets itself. Both start at 50 %.</summary>
public sealed class ScriptedDevice
{
    public ScriptedDevice(MemoryStorage storage = null, int loops = 2)
    {
        Board = new VirtualBoard(loops) { ConsoleLink = Console, ModbusLink = Modbus, Storage = storage };
        Board.SetInput(0, 50 * Signal.Percent);
        Board.SetInput(1, 50 * Signal.Percent);
        Device = new Device(Board);
    }

    public MemoryLink Console { get; } = new();

    public MemoryLink Modbus { get; } = new();

    public VirtualBoard Board { get; }

    public Device Device { get; }

    public Loop Loop => Device.GetLoop(1);

    public double Output => Board.GetOutput(0);

    public double Measurement => Signal.ToPercent(Loop.Measurement);

    /// <summary>A device whose first loop has been scanned once, and then given console lines.</summary>
    public static ScriptedDevice With(params string[] lines)
    {
        ScriptedDevice device = new();
        device.Scan();
        device.Send(lines);
        return device;
    }

    public void Send(params string[] lines)
    {
        foreach (string line in lines)
        {
            string reply = Device.Execute(line);
            Assert.IsTrue(reply.StartsWith("ok"), line + " gave " + reply);
        }
    }

    public string Get(string key) => Device.Execute("get " + key).Substring(3);

    public void ExpectRefusal(string line, string code, string mention)
    {
        string reply = Device.Execute(line);
        Assert.IsTrue(reply.StartsWith("err " + code + " "), line + " gave " + reply);
        Expect.Contains(mention, reply);
    }

    public void ExpectState(LoopState state, int loop = 1) => Assert.AreEqual(LoopStates.Name(state), LoopStates.Name(Device.GetLoop(loop).State));

    public void ExpectFault(Fault fault, int loop = 1) => Assert.AreEqual(Faults.Code(fault), Faults.Code(Device.GetLoop(loop).Fault));

    public void Read(double percent, int scans = 1)
    {
        Board.SetInput(0, Signal.FromPercent(percent));
        Scan(scans);
    }

    public void Scan(int scans = 1)
    {
        int period = (int)((Device.Period * 1e6) + 0.5);
        for (int scan = 0; scan < scans; scan++)
        {
            Board.Microseconds += period;
            Device.Scan();
            Device.Serve();
            Device.Work();
        }
    }

    public void Press(double seconds)
    {
        Board.IsButtonDown = true;
        Scan((int)((seconds / Device.Period) + 0.5));
        Board.IsButtonDown = false;
        Scan(1 + (int)(0.1 / Device.Period));
    }

    public void ServeLinks()
    {
        while (Device.Serve())
        {
        }
    }
}
