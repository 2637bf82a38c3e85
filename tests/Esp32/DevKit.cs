using System;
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

    /// <summary>What one pass of the main loop costs.</summary>
    public int TurnMicroseconds { get; set; } = 400;

    /// <summary>Moves the world outside on by some seconds, after each pass.</summary>
    public Action<double>? World { get; set; }

    public Loop Loop => Device.GetLoop(1);

    public double Measurement => Signal.ToPercent(Loop.Measurement);

    public static SerialPort Port(string name) => Chip.Ports.Cast<SerialPort>().Single(port => port.PortName == name);

    /// <summary>A new board with the stop contacts closed, and both inputs at 40 %.</summary>
    public static void Unpack()
    {
        Chip.Replace();
        Chip.Pad(32).Convert = () => 4095;
        Chip.Pad(34).Convert = Chip.Pad(35).Convert = () => 1638;
    }

    /// <summary>A new board with one jumper.</summary>
    public static DevKit WithJumper(int pin)
    {
        Unpack();
        Chip.Pad(pin).IsGrounded = true;
        return new DevKit();
    }

    /// <summary>Starts the board, sets KEY=VALUE pairs, saves, and starts it again.</summary>
    public static DevKit Wired(string pairs)
    {
        new DevKit().Send("import " + pairs, "save");
        return new DevKit();
    }

    public void Run(double seconds) => RunUntil(() => false, seconds);

    /// <summary>Gives the seconds that it took for something to come about, or infinity.</summary>
    public double RunUntil(Func<bool> condition, double mostSeconds)
    {
        long start = Chip.Microseconds;
        while (Chip.Microseconds < start + (long)(mostSeconds * 1e6))
        {
            long before = Chip.Microseconds;
            _loop.Turn();
            Chip.Microseconds += TurnMicroseconds;
            World?.Invoke((Chip.Microseconds - before) / 1e6);
            if (condition())
            {
                return (Chip.Microseconds - start) / 1e6;
            }
        }

        return double.PositiveInfinity;
    }

    public void Press()
    {
        Chip.Pad(0).IsGrounded = true;
        Run(0.2);
        Chip.Pad(0).IsGrounded = false;
        Run(0.2);
    }

    /// <summary>Carries out lines that must succeed.</summary>
    public void Send(params string[] lines)
    {
        foreach (string line in lines)
        {
            Assert.StartsWith("ok", Device.Execute(line), line);
        }
    }

    /// <summary>Types a line on the console's port, and gives the reply.</summary>
    public string Type(string line)
    {
        Port("COM2").Sent.Clear();
        Port("COM2").Arrive(Encoding.ASCII.GetBytes(line + "\r\n"));
        Run(1);
        return Heard();
    }

    /// <summary>What the console has sent since the last line was typed.</summary>
    public static string Heard() => Encoding.ASCII.GetString([.. Port("COM2").Sent.Cast<byte>()]).Trim();
}
