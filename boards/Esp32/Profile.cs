using System;
using System.Device.Adc;
using System.Device.Gpio;
using nanoFramework.Hardware.Esp32;

namespace NanoTune.Boards.Esp32;

/// <summary>A rig's sensors and actuators, and the settings that suit them. A jumper picks one, so one image serves them all.</summary>
internal sealed class Profile
{
    private const int Oversampling = 16;

    // Too high to hear, with 11 bits of resolution.
    private const int PumpHertz = 20_000;

    // Easy to filter, with 13 bits.
    private const int ValveHertz = 5_000;

    private Profile(string name, IAnalogInput[] inputs, IAnalogOutput[] outputs, IAnalogInput? stop, params string[] presets)
    {
        Name = name;
        Inputs = inputs;
        Outputs = outputs;
        Stop = stop;
        Presets = presets;
    }

    public string Name { get; }

    public IAnalogInput[] Inputs { get; }

    public IAnalogOutput[] Outputs { get; }

    /// <summary>The voltage behind the stop contacts, if the rig has any. Unlike a GPIO, the ADC can be polled without allocating.</summary>
    public IAnalogInput? Stop { get; }

    public string[] Presets { get; }

    /// <summary>Opens the profile whose jumper is fitted, or the on-chip tank if none is.</summary>
    public static Profile Open(GpioController gpio) => FindJumper(gpio) switch
    {
        Pins.LevelJumper => Level(new AdcController()),
        Pins.FlowJumper => Flow("flow", new AdcController(), new PwmOutput(Pins.Valve, DeviceFunction.PWM1, ValveHertz)),
        Pins.FlowDacJumper => Flow("flow-dac", new AdcController(), new DacOutput(Pins.Valve)),
        Pins.TwoPumpJumper => TwoPump(new AdcController()),
        _ => OnChip(new SoftwareTank()),
    };

    // A 0.5 to 4.5 V sensor, halved, reads about 3 to 64 %. Outside the limits a wire is broken or the tank is over its range.
    private static Profile Level(AdcController adc) => new(
        "level",
        new IAnalogInput[] { new AdcInput(adc, Pins.Input1, Oversampling) },
        new IAnalogOutput[] { new PwmOutput(Pins.Pump1, DeviceFunction.PWM1, PumpHertz) },
        OpenStop(adc),
        "set 1.input.min 1",
        "set 1.input.max 70");

    // Nominal figures for a 110 ohm shunt, and for an XTR111 with 1.5 kilohm.
    private static Profile Flow(string name, AdcController adc, IAnalogOutput valve) => new(
        name,
        new IAnalogInput[] { new AdcInput(adc, Pins.Input1, Oversampling) },
        new[] { valve },
        OpenStop(adc),
        "set period 0.05",
        "set 1.input.4ma 9",
        "set 1.input.20ma 62.4",
        "set 1.input.type 4-20ma",
        "set 1.actuator.low 18.2",
        "set 1.actuator.high 90.9",
        "set 1.trip.high off");

    private static Profile TwoPump(AdcController adc) => new(
        "two-pump",
        new IAnalogInput[] { new AdcInput(adc, Pins.Input1, Oversampling), new AdcInput(adc, Pins.Input2, Oversampling) },
        new IAnalogOutput[] { new PwmOutput(Pins.Pump1, DeviceFunction.PWM1, PumpHertz), new PwmOutput(Pins.Pump2, DeviceFunction.PWM2, PumpHertz) },
        OpenStop(adc),
        "set button all",
        "set trip.scope all",
        "set 1.input.min 1",
        "set 1.input.max 70",
        "set 2.input.min 1",
        "set 2.input.max 70");

    private static Profile OnChip(SoftwareTank tank) => new("on-chip", new IAnalogInput[] { tank }, new IAnalogOutput[] { tank }, null);

    private static AdcInput OpenStop(AdcController adc) => new(adc, Pins.Stop, 1);

    private static int FindJumper(GpioController gpio)
    {
        int found = -1;
        foreach (int pin in new[] { Pins.LevelJumper, Pins.FlowJumper, Pins.FlowDacJumper, Pins.TwoPumpJumper })
        {
            if (gpio.OpenPin(pin, PinMode.InputPullUp).Read() == PinValue.Low)
            {
                found = found < 0 ? pin : throw new InvalidOperationException("GPIO" + found + " and GPIO" + pin + " are both grounded; fit one profile jumper.");
            }
        }

        return found;
    }
}
