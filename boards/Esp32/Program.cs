using System;
using System.Device.Gpio;
using System.IO.Ports;
using System.Threading;
using NanoTune.Firmware;

namespace NanoTune.Boards.Esp32;

/// <summary>The entry point. It never returns, because the runtime would not restart it and PWM would hold its last duty.</summary>
internal static class Program
{
    private const int BlinkMilliseconds = 50;
    private const int BlinksPerMessage = 50;

    public static void Main()
    {
        GpioController gpio = new();
        SwitchOff(gpio);
        OutputPin led = new(gpio, Pins.Led);
        Esp32Board? board = null;
        MainLoop loop;
        try
        {
            board = new Esp32Board(gpio, led);
            loop = new MainLoop(board, StartFirmware(board));
        }
        catch (Exception exception)
        {
            ReportForever(exception, led, board?.Terminal);
            return;
        }

        while (true)
        {
            loop.Turn();
        }
    }

    /// <summary>Starts the firmware, and gives the Modbus port the format that its stored settings ask for.</summary>
    public static Device StartFirmware(Esp32Board board)
    {
        Device device = new(board);
        Parity parity = Get(device, "modbus.parity") switch
        {
            "none" => Parity.None,
            "odd" => Parity.Odd,
            _ => Parity.Even,
        };
        board.Modbus.SetFormat(int.Parse(Get(device, "modbus.baud")), parity);
        return device;
    }

    private static string Get(Device device, string key) => device.Execute("get " + key)!.Substring("ok ".Length);

    // Drives every actuator's pin low, whatever the profile. A deployment restarts only the interpreter, and leaves PWM running.
    private static void SwitchOff(GpioController gpio)
    {
        gpio.OpenPin(Pins.Pump1, PinMode.Output);
        gpio.OpenPin(Pins.Pump2, PinMode.Output);
        gpio.OpenPin(Pins.Valve, PinMode.Output);
    }

    // No scan has run, so the dead-man circuit keeps the actuators off.
    private static void ReportForever(Exception exception, OutputPin led, SerialLink? console)
    {
        string message = "NanoTune cannot start: " + exception.Message + " Mend it, then press EN.";
        while (true)
        {
            Console.WriteLine(message);
            console?.WriteLine(message);
            for (int i = 0; i < 2 * BlinksPerMessage; i++)
            {
                led.Write(i % 2 == 0);
                Thread.Sleep(BlinkMilliseconds);
            }
        }
    }
}
