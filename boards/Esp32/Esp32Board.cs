using System.Device.Gpio;
using nanoFramework.Hardware.Esp32;
using NanoTune.Firmware;

namespace NanoTune.Boards.Esp32;

/// <summary>A classic ESP32 DevKit, wired as one of the profiles in docs/hardware.md.</summary>
internal sealed class Esp32Board : IBoard
{
    private readonly OutputPin _keepAlive;
    private readonly OutputPin _led;
    private readonly ButtonInput _button;
    private readonly IAnalogInput[] _inputs;
    private readonly IAnalogOutput[] _outputs;
    private readonly IAnalogInput? _stop;

    /// <summary>Opens everything but the LED, which the program holds so that it can report a failure here.</summary>
    public Esp32Board(GpioController gpio, OutputPin led)
    {
        _keepAlive = new OutputPin(gpio, Pins.KeepAlive);
        _led = led;
        Profile profile = Profile.Open(gpio);
        Name = profile.Name;
        Presets = profile.Presets;
        _inputs = profile.Inputs;
        _outputs = profile.Outputs;
        _stop = profile.Stop;
        _button = new ButtonInput(gpio, Pins.Button);
        ConsoleLink = SerialLink.OpenConsole();
        Modbus = SerialLink.OpenModbus();
        Storage = new FlashStorage(profile.Name);
    }

    public string Name { get; }

    public int LoopCount => _inputs.Length;

    public string[] Presets { get; }

    public int Microseconds => (int)HighResTimer.GetCurrent();

    public bool IsButtonDown => _button.IsDown;

    // Closed contacts hold the pin high. An open one, a broken wire and a failed conversion all read low.
    public bool IsStopDemanded => _stop != null && _stop.Read() < Signal.Span / 2;

    public ISerialLink? ConsoleLink { get; }

    public ISerialLink? ModbusLink => Modbus;

    public SerialLink Modbus { get; }

    public IStorage? Storage { get; }

    /// <summary>Whether the plant is the on-chip tank.</summary>
    public bool IsSimulated => _inputs[0] is SoftwareTank;

    public int ReadInput(int channel) => _inputs[channel].Read();

    public void WriteOutput(int channel, int signal) => _outputs[channel].Write(Signal.Clamp(signal, 0, Signal.Span));

    public void WriteLed(bool lit) => _led.Write(lit);

    public void WriteKeepAlive(bool level) => _keepAlive.Write(level);
}
