using System.Device.Gpio;
using System.IO.Ports;
using System.Linq;
using System.Text;
using NanoTune.Boards.Esp32;
using NanoTune.Firmware;

namespace NanoTune.Tests.Esp32;

/// <summary>The firmware, running its main loop on the pretend chip.</summary>
internal sealed class DevKit
{
    // What one pass of the main loop costs.
    private const int TurnMicroseconds = 400;

    private readonly MainLoop _loop;

    /// <summary>Starts on the chip as it is, with its jumpers and its flash.</summary>
    public DevKit()
    {
        Chip.RestartRuntime();
        GpioController gpio = new();
        Board = new Esp32Board(gpio, new OutputPin(gpio, Pins.Led));
        Device = Program.StartFirmware(Board);
        _loop = new MainLoop(Board, Device);
    }

    public Esp32Board Board { get; }

    public Device Device { get; }

    public static SerialPort Port(string name) => Chip.Ports.Cast<SerialPort>().Single(port => port.PortName == name);

    /// <summary>A new board with one jumper, the stop contacts closed, and both inputs at 40 %.</summary>
    public static DevKit WithJumper(int pin)
    {
        Chip.Replace();
        Chip.Pad(pin).IsGrounded = true;
        Chip.Pad(32).Convert = () => 4095;
        Chip.Pad(34).Convert = Chip.Pad(35).Convert = () => 1638;
        return new DevKit();
    }

    public void Run(double seconds)
    {
        for (long end = Chip.Microseconds + (long)(seconds * 1e6); Chip.Microseconds < end; Chip.Microseconds += TurnMicroseconds)
        {
            _loop.Turn();
        }
    }

    /// <summary>Types a line on the console's port, and gives the reply.</summary>
    public string Type(string line)
    {
        SerialPort port = Port("COM2");
        port.Sent.Clear();
        port.Arrive(Encoding.ASCII.GetBytes(line + "\r\n"));
        Run(1);
        return Encoding.ASCII.GetString([.. port.Sent.Cast<byte>()]).Trim();
    }
}
