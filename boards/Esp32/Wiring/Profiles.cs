using System;
using System.Device.Gpio;
using nanoFramework.Hardware.Esp32;

namespace NanoTune.Boards.Esp32;

/// <summary>What each profile measures and drives, and the settings that suit it.</summary>
internal static class Profiles
{
    // Too high to hear, with 11 bits of resolution.
    private const int PumpHertz = 20_000;

    // Easy to filter, with 13 bits.
    private const int ValveHertz = 5_000;

    public static string Name(Profile profile) => "on-chip level two-pump flow flow-dac level-flow flow-pump".Split(' ')[(int)profile];

    public static string Name(Source source) => "analog ultrasonic pulse ads1115".Split(' ')[(int)source];

    public static int LoopCount(Profile profile) => profile is Profile.TwoPump or Profile.LevelFlow ? 2 : 1;

    /// <summary>The profile whose jumper is fitted, or the on-chip tank if none is.</summary>
    public static Profile OfJumper(GpioController gpio)
    {
        int[] pins = { Pins.LevelJumper, Pins.TwoPumpJumper, Pins.FlowJumper, Pins.FlowDacJumper };
        int found = -1;
        for (int i = 0; i < pins.Length; i++)
        {
            if (gpio.OpenPin(pins[i], PinMode.InputPullUp).Read() == PinValue.Low)
            {
                found = found < 0 ? i : throw new InvalidOperationException(
                    "GPIO" + pins[found] + " and GPIO" + pins[i] + " are both grounded; fit one profile jumper.");
            }

            // An open pin holds about 200 bytes of the heap.
            gpio.ClosePin(pins[i]);
        }

        return Profile.Level + found;
    }

    /// <summary>Null if input 0 or 1 of a profile can read a source. The on-chip tank reads none, and so takes any.</summary>
    public static string? Conflict(Profile profile, int channel, Source source)
    {
        string? reason = profile == Profile.OnChip || source == Source.Analog ? null
            : channel >= LoopCount(profile) ? "which has one input; choose analog, or profile two-pump or level-flow"
            : source == Source.Ultrasonic && IsFlow(profile, channel) ? "where that input is a flow; choose another source or profile"
            : source == Source.Pulse && !IsFlow(profile, channel) && profile != Profile.TwoPump
                ? "where that input is a level; choose another source, or profile flow-pump"
            : null;
        return reason == null ? null
            : (channel + 1).ToString() + ".input.source " + Name(source) + " conflicts with profile " + Name(profile) + ", " + reason;
    }

    /// <summary>The drivers of a real rig's outputs, with null for one that drives nothing.</summary>
    public static IAnalogOutput?[] OpenOutputs(Profile profile) => profile switch
    {
        Profile.Flow => new IAnalogOutput[] { new PwmOutput(Pins.Valve, DeviceFunction.PWM1, ValveHertz) },
        Profile.FlowDac => new IAnalogOutput[] { new DacOutput(Pins.Valve) },
        Profile.TwoPump => new IAnalogOutput[] { OpenPump(), new PwmOutput(Pins.Pump2, DeviceFunction.PWM2, PumpHertz) },
        Profile.LevelFlow => new IAnalogOutput?[] { null, OpenPump() },
        _ => new IAnalogOutput[] { OpenPump() },
    };

    public static string[] Presets(Profile profile, Source first, Source second)
    {
        string lines = profile switch
        {
            // Nominal figures for an XTR111 with 1.5 kilohm.
            Profile.Flow or Profile.FlowDac => ",period 0.05,1.actuator.low 18.2,1.actuator.high 90.9",
            Profile.TwoPump => ",button all,trip.scope all",
            Profile.LevelFlow => ",cascade on,button all,trip.scope all",
            _ => "",
        };
        for (int channel = 0; channel < LoopCount(profile) && profile != Profile.OnChip; channel++)
        {
            lines += InputPresets(profile, channel, channel == 0 ? first : second);
        }

        string[] presets = lines.Length == 0 ? new string[0] : lines.Substring(1).Split(',');
        for (int i = 0; i < presets.Length; i++)
        {
            presets[i] = "set " + presets[i];
        }

        return presets;
    }

    private static string InputPresets(Profile profile, int channel, Source source)
    {
        string loop = channel == 0 ? ",1." : ",2.";
        return source switch
        {
            Source.Ultrasonic => "",
            Source.Pulse => loop + "trip.high off",

            // Nominal figures for a 110 ohm shunt.
            _ when IsFlow(profile, channel) =>
                loop + "input.4ma 9" + loop + "input.20ma 62.4" + loop + "input.type 4-20ma" + loop + "trip.high off",

            // A 0.5 to 4.5 V sensor, halved, reads about 3 to 64 %. Outside the limits a wire is broken or the tank is over its range.
            _ => loop + "input.min 1" + loop + "input.max 70",
        };
    }

    private static bool IsFlow(Profile profile, int channel) =>
        profile is Profile.Flow or Profile.FlowDac or Profile.FlowPump || (profile == Profile.LevelFlow && channel == 1);

    private static PwmOutput OpenPump() => new(Pins.Pump1, DeviceFunction.PWM1, PumpHertz);
}
