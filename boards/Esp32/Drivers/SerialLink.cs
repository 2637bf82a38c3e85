using System;
using System.Device.Gpio;
using System.IO.Ports;
using nanoFramework.Hardware.Esp32;
using NanoTune.Firmware;

namespace NanoTune.Boards.Esp32;

/// <summary>A UART that never makes the scan wait. COM1 belongs to the debugger, which leaves COM2 and COM3.</summary>
internal sealed class SerialLink : ISerialLink
{
    private const int ConsoleBaud = 115200;
    private const int ModbusBaud = 19200;

    // The runtime takes these from outside the managed heap. The console's holds a whole export, pasted faster than it is parsed.
    private const int ConsoleReceiveBytes = 8192;
    private const int ModbusReceiveBytes = 1024;
    private const int PasteEndMicroseconds = 100_000;

    // SerialPort.Write waits once the 128-byte hardware queue is full, and cannot say how full it is. So time tells.
    private const int TransmitBytes = 120;

    // An adapter's line rests high, but a host may be sending.
    private const int AdapterLooks = 16;

    private readonly SerialPort _port;
    private int _byteMicroseconds;
    private long _emptyAtMicroseconds;
    private long _discardUntilMicroseconds;

    private SerialLink(SerialPort port, int baud, Parity parity)
    {
        _port = port;
        port.WriteTimeout = 0;
        port.Open();

        // A threshold out of reach keeps the runtime from allocating an event for each arrival.
        port.ReceivedBytesThreshold = int.MaxValue;
        SetFormat(baud, parity);
    }

    /// <summary>Whether it has taken the DevKit's USB port from the debugger.</summary>
    public bool IsOnUsb { get; private set; }

    /// <summary>
    /// Whether bytes are still leaving. The runtime may be reading them from the heap, which must not be compacted meanwhile.
    /// </summary>
    public bool IsSending => (long)HighResTimer.GetCurrent() < _emptyAtMicroseconds;

    private bool IsModbus => _port.Mode == SerialMode.RS485;

    /// <summary>115200 baud, 8N1, on the USB port's pins or an adapter's.</summary>
    public static SerialLink OpenConsole(GpioController gpio, ConsoleChoice choice)
    {
        bool isOnUsb = choice == ConsoleChoice.Usb || (choice == ConsoleChoice.Auto && !SenseAdapter(gpio));
        if (!isOnUsb)
        {
            PullUp(gpio, Pins.AdapterRx);
        }

        Configuration.SetPinFunction(isOnUsb ? Pins.UsbTx : Pins.AdapterTx, DeviceFunction.COM2_TX);
        Configuration.SetPinFunction(isOnUsb ? Pins.UsbRx : Pins.AdapterRx, DeviceFunction.COM2_RX);
        SerialPort port = new("COM2") { ReadBufferSize = ConsoleReceiveBytes };
        return new SerialLink(port, ConsoleBaud, Parity.None) { IsOnUsb = isOnUsb };
    }

    /// <summary>19200 baud, 8E1, until the settings say otherwise. The UART itself turns an RS-485 transceiver round.</summary>
    public static SerialLink OpenModbus(GpioController gpio)
    {
        PullUp(gpio, Pins.ModbusRx);
        Configuration.SetPinFunction(Pins.ModbusTx, DeviceFunction.COM3_TX);
        Configuration.SetPinFunction(Pins.ModbusRx, DeviceFunction.COM3_RX);
        Configuration.SetPinFunction(Pins.ModbusDriverEnable, DeviceFunction.COM3_RTS);
        SerialPort port = new("COM3") { Mode = SerialMode.RS485, ReadBufferSize = ModbusReceiveBytes };
        return new SerialLink(port, ModbusBaud, Parity.Even);
    }

    /// <summary>
    /// Sets the speed and the parity. A Modbus character always has 11 bits, so without parity it gets a second stop bit.
    /// </summary>
    public void SetFormat(int baud, Parity parity)
    {
        _port.BaudRate = baud;
        _port.Parity = parity;
        _port.StopBits = IsModbus && parity == Parity.None ? StopBits.Two : StopBits.One;
        _byteMicroseconds = ((IsModbus ? 11 : 10) * 1_000_000 / baud) + 1;
    }

    public int Read(byte[] buffer, int offset, int count)
    {
        // SerialPort.Read waits for every byte that it is asked for.
        int arrived = _port.BytesToRead;
        if (arrived >= ConsoleReceiveBytes || _discardUntilMicroseconds != 0)
        {
            return Discard(arrived, buffer, offset, count);
        }

        count = arrived < count ? arrived : count;
        return count > 0 ? _port.Read(buffer, offset, count) : 0;
    }

    public int Write(byte[] buffer, int offset, int count)
    {
        long backlog = _emptyAtMicroseconds - (long)HighResTimer.GetCurrent();

        // A Modbus frame leaves in one piece, since any pause in it would void it.
        int room = IsModbus ? (backlog > 0 ? 0 : count) : backlog > 0 ? TransmitBytes - (int)(backlog / _byteMicroseconds) : TransmitBytes;
        count = room < count ? room : count;
        if (count <= 0)
        {
            return 0;
        }

        try
        {
            _port.Write(buffer, offset, count);
        }
        catch (Exception) when (count > TransmitBytes)
        {
            // The runtime has handed what did not fit to a task of its own, which sends it. Only the wait for that task has timed out.
        }

        // The clock is read again, because a pause before the write would have let the queue run dry.
        long now = (long)HighResTimer.GetCurrent();
        _emptyAtMicroseconds = (_emptyAtMicroseconds > now ? _emptyAtMicroseconds : now) + (count * _byteMicroseconds);
        return count;
    }

    /// <summary>Sends a line of ASCII, and waits. It is for a program that has no scan to keep.</summary>
    public void WriteLine(string text)
    {
        byte[] one = new byte[1];
        foreach (char character in (text + "\r\n").ToCharArray())
        {
            one[0] = (byte)character;
            while (Write(one, 0, 1) == 0)
            {
                System.Threading.Thread.Sleep(1);
            }
        }
    }

    private static bool SenseAdapter(GpioController gpio)
    {
        GpioPin pin = gpio.OpenPin(Pins.AdapterRx, PinMode.InputPullDown);
        bool isDriven = false;
        for (int look = 0; look < AdapterLooks && !isDriven; look++)
        {
            isDriven = pin.Read() == PinValue.High;
        }

        gpio.ClosePin(Pins.AdapterRx);
        return isDriven;
    }

    // The UART's driver leaves its RX pin floating. This must come first, because opening a GPIO resets the pad.
    private static void PullUp(GpioController gpio, int pin) => gpio.OpenPin(pin, PinMode.InputPullUp);

    // A full buffer has lost bytes, and what follows cannot be trusted. All is dropped until the sender stops, and then the
    // loss is reported.
    private int Discard(int arrived, byte[] buffer, int offset, int count)
    {
        long now = (long)HighResTimer.GetCurrent();
        if (arrived == 0 && now >= _discardUntilMicroseconds)
        {
            _discardUntilMicroseconds = 0;
            return -1;
        }

        for (; arrived > 0; _discardUntilMicroseconds = now + PasteEndMicroseconds)
        {
            arrived -= _port.Read(buffer, offset, arrived < count ? arrived : count);
        }

        return 0;
    }
}
