using System;
using System.Device.Adc;
using System.Device.Gpio;
using System.Threading;
using nanoFramework.Hardware.Esp32;
using NanoTune.Firmware;

namespace NanoTune.Boards.Esp32;

/// <summary>A classic ESP32 DevKit, wired as one of the profiles in docs/hardware.md.</summary>
internal sealed class Esp32Board : IBoard, ISensors, IWiring, IHeap
{
    // Twice the 90 ms for which the dead-man circuit's monostable ignores a second edge.
    private const int KeepAliveMicroseconds = 180_000;
    private const int FirstReadingMicroseconds = 200_000;

    private readonly OutputPin _keepAlive;
    private readonly OutputPin _led;
    private readonly ButtonInput _button;
    private readonly Wiring _wiring;
    private readonly IInput[] _inputs;
    private readonly IAnalogOutput?[] _outputs;

    // The voltage behind the stop contacts. Unlike a GPIO, the ADC can be polled without allocating.
    private readonly AdcInput? _stop;
    private int _now;
    private int _lastRise;
    private bool _keepAliveLevel;
    private int _failure;

    /// <summary>Opens everything but the LED, which the program holds so that it can report a failure here.</summary>
    public Esp32Board(GpioController gpio, OutputPin led)
    {
        _keepAlive = new OutputPin(gpio, Pins.KeepAlive);
        _led = led;
        _button = new ButtonInput(gpio, Pins.Button);
        bool wantsDebugger = _button.ReadPin();
        _wiring = new Wiring(Profiles.OfJumper(gpio));
        _inputs = new IInput[Profiles.LoopCount(_wiring.Profile)];
        if (IsSimulated)
        {
            SoftwareTank tank = new();
            _inputs[0] = tank;
            _outputs = new IAnalogOutput[] { tank };
        }
        else
        {
            _outputs = Profiles.OpenOutputs(_wiring.Profile);
            AdcController adc = new();
            _stop = new AdcInput(adc, Pins.Stop, 1);
            OpenInputs(gpio, adc);
        }

        Storage = new FlashStorage(_wiring.FileName);
        Modbus = SerialLink.OpenModbus(gpio);

        // Last, so that the debugger can still report any failure above.
        Terminal = SerialLink.OpenConsole(gpio, wantsDebugger ? ConsoleChoice.Adapter : _wiring.Console);
        _lastRise = Microseconds - KeepAliveMicroseconds;
        _now = Microseconds;
    }

    public string Name => Profiles.Name(_wiring.Profile);

    public int LoopCount => _inputs.Length;

    public string[] Presets => Profiles.Presets(_wiring.Profile, _wiring.SourceOf(0), _wiring.SourceOf(1));

    public int Microseconds => (int)HighResTimer.GetCurrent();

    public bool IsButtonDown => _button.IsDown;

    // Closed contacts hold the pin high. An open one, a broken wire and a failed conversion all read low.
    public bool IsStopDemanded => _stop != null && _stop.Read(0) < Signal.Span / 2;

    public ISerialLink? ConsoleLink => Terminal;

    public ISerialLink? ModbusLink => Modbus;

    public SerialLink Terminal { get; }

    public SerialLink Modbus { get; }

    public IStorage? Storage { get; }

    /// <summary>Whether the plant is the on-chip tank.</summary>
    public bool IsSimulated => _wiring.Profile == Profile.OnChip;

    public int FreeBytes { get; set; }

    /// <summary>Whether the main loop owes the firmware a compaction.</summary>
    public bool IsCompactionDue { get; set; }

    public bool IsNew => _wiring.IsNew;

    /// <summary>Lets the inputs work between scans. True means that they have left garbage.</summary>
    /// <param name="conversions">How many of a reading's <see cref="AdcInput.Conversions"/> are due by now.</param>
    public bool Sample(int conversions)
    {
        int now = _now = Microseconds;
        return (_stop != null && _stop.Sample(now, conversions))
            | _inputs[0].Sample(now, conversions)
            | (_inputs.Length > 1 && _inputs[1].Sample(now, conversions));
    }

    public int ReadInput(int channel)
    {
        int reading = _inputs[channel].Read(channel);
        if (reading >= 0)
        {
            return reading;
        }

        _failure = reading;
        return Signal.Invalid;
    }

    public void WriteOutput(int channel, int signal) =>
        _outputs[channel]?.Write(signal < 0 ? 0 : signal > Signal.Span ? Signal.Span : signal);

    public void WriteLed(bool lit) => _led.Write(lit);

    // Each change of level is a sign of life. The pin follows, but leaves out the rising edges that would come too soon.
    public void WriteKeepAlive(bool level)
    {
        if (level == _keepAliveLevel)
        {
            return;
        }

        _keepAliveLevel = level;
        bool rises = !_keepAlive.IsHigh && (uint)(_now - _lastRise) >= KeepAliveMicroseconds;
        _lastRise = rises ? _now : _lastRise;
        _keepAlive.Write(rises);
    }

    public Fault FaultOf(int channel) => _failure == Signal.Invalid ? Fault.ReadingFailed : (Fault)(-_failure);

    public double UpdateInterval(int channel) => _wiring.SourceOf(channel) switch
    {
        Source.Ultrasonic => Rangers.PingMicroseconds / 1e6,
        Source.Pulse => PulseMeter.StepMicroseconds / 1e6,
        Source.Ads1115 => (_wiring.SourceOf(1 - channel) == Source.Ads1115 ? 2 : 1) * Ads1115.ConversionMicroseconds / 1e6,
        _ => 0,
    };

    public bool IsScaled(int channel) => _wiring.SourceOf(channel) is Source.Ultrasonic or Source.Pulse;

    public double[] Load() => _wiring.Load();

    public string? Check(double[] wiring) => _wiring.Check(wiring);

    public void Save(double[] wiring) => _wiring.Save(wiring);

    public void Calibrate(double[] wiring)
    {
        for (int channel = 0; channel < _inputs.Length; channel++)
        {
            int loop = channel * Wiring.PerLoop;
            (_inputs[channel] as Rangers)?.Calibrate(channel, wiring[Wiring.EmptyAt + loop], wiring[Wiring.FullAt + loop]);
            (_inputs[channel] as PulseMeter)?.Calibrate(wiring[Wiring.KFactorAt + loop], wiring[Wiring.FullFlowAt + loop]);
        }
    }

    public void RequestCollection() => IsCompactionDue = true;

    private void OpenInputs(GpioController gpio, AdcController adc)
    {
        bool takesTime = false;
        for (int channel = 0; channel < _inputs.Length; channel++)
        {
            takesTime |= _wiring.SourceOf(channel) != Source.Analog;
            try
            {
                _inputs[channel] = OpenInput(gpio, adc, channel);
            }
            catch (Exception)
            {
                _inputs[channel] = new FailedInput();
            }
        }

        // The firmware must find a reading at its first scan.
        Calibrate(Load());
        for (int start = Microseconds; takesTime && Microseconds - start < FirstReadingMicroseconds; Thread.Sleep(1))
        {
            Sample(0);
        }
    }

    private IInput OpenInput(GpioController gpio, AdcController adc, int channel)
    {
        // Two rangers share their trigger, and two inputs one ADS1115, so one driver serves both.
        Source source = _wiring.SourceOf(channel);
        int channels = (_wiring.SourceOf(0) == source ? 1 : 0) | (_wiring.SourceOf(1) == source ? 2 : 0);
        return source switch
        {
            Source.Analog => new AdcInput(adc, Pins.Input1 + channel, AdcInput.Conversions - 2),
            Source.Pulse => new PulseMeter(Pins.Input1 + channel, Microseconds),
            _ when channel == 1 && channels == 3 => _inputs[0],
            Source.Ultrasonic => new Rangers(gpio, channels),
            _ => new Ads1115(channels),
        };
    }
}
