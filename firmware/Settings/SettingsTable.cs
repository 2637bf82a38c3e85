using NanoTune.Control;

namespace NanoTune.Firmware;

/// <summary>Every setting, declared once. The console, Modbus, storage and the reference page all follow from here.</summary>
/// <remarks>A declaration is built when it is asked for, because all of them together would fill a third of the device's heap.</remarks>
public static class SettingsTable
{
    /// <summary>The choices of <c>tune.method</c>. Stored files hold a name's place, so add names only at the end.</summary>
    internal const string MethodNames = "auto relay relay-delay mrft overshoot unified menani-koivo";

    private const double Huge = 1e6;

    // By index, for the device and loop 1: a byte of each name's hash. The names themselves would take twenty times the heap.
    private static byte[]? _hashes;
    private static byte[]? _controllerKeys;

    /// <summary>How many settings there are, counting those of both loops.</summary>
    public static int Count => SettingValues.Count;

    /// <summary>The keys of a loop that have <see cref="Traits.Controller"/>.</summary>
    internal static byte[] ControllerKeys
    {
        get
        {
            _hashes ??= Index();
            return _controllerKeys!;
        }
    }

    /// <summary>The setting at an index below <see cref="Count"/>: the device's first, then loop 1's, then loop 2's.</summary>
    public static Setting At(int index) => Of(SettingValues.LoopAt(index), SettingValues.IdAt(index));

    /// <summary>The setting with a lower-case key such as <c>1.kp</c>, or null.</summary>
    public static Setting? Find(string key)
    {
        int loop = LoopOf(key);
        string name = loop == 0 ? key : key.Substring(2);
        byte[] hashes = _hashes ?? Index();
        int first = SettingValues.IndexOf(loop == 0 ? 0 : 1, 0), end = loop == 0 ? (int)DeviceKey.Count : hashes.Length;
        byte hash = (byte)name.GetHashCode();
        for (int index = first; index < end && loop <= SettingValues.Loops; index++)
        {
            Setting? setting = hashes[index] == hash ? Of(loop, index - first) : null;
            if (setting != null && setting.Name == name)
            {
                return setting;
            }
        }

        return null;
    }

    internal static Setting Of(int loop, int id)
    {
        Setting setting = loop == 0 ? Declare((DeviceKey)id) : Declare((LoopKey)id);
        setting.Loop = loop;
        setting.Id = id;
        return setting;
    }

    /// <summary>The digit in front of a key such as <c>1.kp</c>, or 0.</summary>
    internal static int LoopOf(string key) => key.Length > 2 && key[1] == '.' && key[0] is >= '1' and <= '9' ? key[0] - '0' : 0;

    private static byte[] Index()
    {
        byte[] hashes = new byte[SettingValues.IndexOf(2, 0)], keys = new byte[hashes.Length];
        int found = 0;
        for (int index = 0; index < hashes.Length; index++)
        {
            Setting setting = At(index);
            hashes[index] = (byte)setting.Name.GetHashCode();
            if (setting.Loop == 1 && setting.Has(Traits.Controller))
            {
                keys[found++] = (byte)setting.Id;
            }
        }

        byte[] controllerKeys = new byte[found];
        System.Array.Copy(keys, controllerKeys, found);
        _controllerKeys = controllerKeys;
        return _hashes = hashes;
    }

    private static Setting Declare(DeviceKey key) => key switch
    {
        DeviceKey.Period => new("period", 0.1, 0.001, 60, "s", "The scan period", Traits.Controller),
        DeviceKey.Pairing => new("pairing", "straight crossed", "Crossed lets loop 1 drive output 2, and loop 2 output 1", Traits.Rewires),
        DeviceKey.Button => new("button", "1 2 all", "What a short press tunes"),
        DeviceKey.TripScope => new("trip.scope", "loop all", "Whether a loop's fault stops that loop or both; choose all where either pump can fill either tank"),
        DeviceKey.ModbusUnit => new("modbus.unit", 1, 1, 247, "", "The Modbus address", Traits.Whole),
        DeviceKey.ModbusBaud => new("modbus.baud", 19200, 1200, 115200, "", "The Modbus speed, from the next start", Traits.Whole),
        DeviceKey.ModbusParity => new("modbus.parity", "even odd none", "The Modbus parity, from the next start"),
        DeviceKey.Profile => new("profile", "on-chip level two-pump flow flow-dac level-flow flow-pump",
            "The rig, from the next start after a save; a profile jumper overrides it", Traits.Wiring),
        DeviceKey.ConsolePort => new("console.port", "auto usb adapter",
            "Where the console is, from the next start; auto takes an adapter on GPIO18 and 19 if there is one, and else USB",
            Traits.Wiring),
        _ => new("cascade", "off on", "On makes loop 1 set the setpoint of loop 2, and leaves loop 1's own output at output.safe",
            Traits.Rewires),
    };

    private static Setting Declare(LoopKey key) => key switch
    {
        LoopKey.Unit => new("unit", Scale.UnitNames, "The name of the engineering unit"),
        LoopKey.SpanLow => new("span.low", 0, -Huge, Huge, "", "The measurement at 0 % of span, in engineering units"),
        LoopKey.SpanHigh => new("span.high", 100, -Huge, Huge, "", "The measurement at 100 % of span, in engineering units"),
        LoopKey.Setpoint => new("setpoint", 50, 0, 100, "%", "The value to hold; a tune takes place here", Traits.Level | Traits.Setpoint),
        LoopKey.Output => new("output", 0, 0, 100, "%", "The output, which can be set in manual; it is never stored", Traits.Live),

        LoopKey.Kp => new("kp", 1, 0, PidRange.MaxKp, "%/%", "Proportional gain", Traits.Controller),
        LoopKey.Ti => new("ti", 20, 0, PidRange.MaxTime, "s", "Integral time; 0 turns integral action off", Traits.Controller),
        LoopKey.Td => new("td", 0, 0, PidRange.MaxTime, "s", "Derivative time", Traits.Controller),
        LoopKey.Tf => new("tf", 0, 0, 6 * Huge, "s", "The derivative filter's time constant", Traits.Controller),
        LoopKey.Ty => new("ty", 0, 0, 6 * Huge, "s", "The measurement filter's time constant", Traits.Controller),
        LoopKey.B => new("b", 1, 0, 1, "", "The setpoint's weight in the proportional term", Traits.Controller),
        LoopKey.C => new("c", 0, 0, 1, "", "The setpoint's weight in the derivative term", Traits.Controller),
        LoopKey.SetpointLead => new("setpoint.lead", 0, 0, Huge, "s", "The setpoint filter's lead, which counts up to its lag", Traits.Controller),
        LoopKey.SetpointLag => new("setpoint.lag", 0, 0, Huge, "s", "The setpoint filter's lag; 0 turns the filter off", Traits.Controller),
        LoopKey.Action => new("action", "direct reverse",
            "Direct when more output raises the measurement; many controllers call that reverse", Traits.Controller | Traits.Rewires),
        LoopKey.Startup => new("startup", "manual auto", "The mode after a power cut; in manual the output waits at output.safe"),

        LoopKey.OutputMin => new("output.min", 0, 0, 100, "%", "The lowest output in manual, auto and tuning"),
        LoopKey.OutputMax => new("output.max", 100, 0, 100, "%", "The highest output in manual, auto and tuning"),
        LoopKey.OutputSafe => new("output.safe", 0, 0, 100, "%", "The output in a fault, in a stop and at power-up, whatever the limits"),
        LoopKey.OutputRate => new("output.rate", 0, 0, 1e5, "%/s", "The fastest the output may move, except to output.safe; 0 means no limit"),
        LoopKey.ActuatorLow => new("actuator.low", 0, 0, 100, "%", "The drive that output N gives at 0 %; trims 4 mA", Traits.Actuator),
        LoopKey.ActuatorHigh =>
            new("actuator.high", 100, 0, 100, "%", "The drive that output N gives at 100 %; trims 20 mA", Traits.Actuator),
        LoopKey.ActuatorDeadZone => new("actuator.dead-zone", 0, 0, 90, "%",
            "Where the pump on output N starts to deliver; any output above 0 starts from here", Traits.Actuator),

        LoopKey.InputType => new("input.type", "voltage 4-20ma", "A 4-20 mA input fails at 3.6 mA and at 21 mA, as in NAMUR NE 43", Traits.Input),
        LoopKey.Input4mA => new("input.4ma", 16, 0, 100, "%", "The raw reading at 4 mA", Traits.Input),
        LoopKey.Input20mA => new("input.20ma", 80, 0, 100, "%", "The raw reading at 20 mA", Traits.Input),
        LoopKey.InputMin => new("input.min", 0, 0, 100, "%", "A raw reading below this is out of range"),
        LoopKey.InputMax => new("input.max", 100, 0, 100, "%", "A raw reading above this is out of range"),
        LoopKey.InputSquareRoot => new("input.square-root", "off on", "Turns differential pressure into flow; linear below 1 % of the pressure", Traits.Input),

        LoopKey.TripHigh => new("trip.high", 98, 0, 110, "%", "A measurement above this trips the loop", Traits.Level | Traits.Optional),
        LoopKey.TripFrozen => new("trip.frozen", 60, 1, Huge, "s", "How long a reading that ought to move may stand still", Traits.Optional),
        LoopKey.TripNoEffect => new("trip.no-effect", 120, 1, Huge, "s", "How long the output may drive hard with no effect", Traits.Optional),

        LoopKey.TuneMethod => new("tune.method", MethodNames, "The tuning method"),
        LoopKey.TuneAmplitude => new("tune.amplitude", 10, 0.1, 100, "%", "The furthest a relay moves the output from the value that holds the setpoint"),
        LoopKey.TuneLimit => new("tune.limit", 25, 0.1, 100, "%", "The furthest the measurement may stray from the setpoint, once there, before the tune stops", Traits.Distance),
        LoopKey.TuneTimeout => new("tune.timeout", 86400, 1, 10 * Huge, "s", "The longest a tune may take; a hopeless one ends far sooner"),
        LoopKey.TuneStructure => new("tune.structure", "pi pid", "For auto: the controller to design"),
        LoopKey.TuneMs => new("tune.ms", 1.6, 1.1, 3, "", "For auto, menani-koivo: the sensitivity peak; lower is calmer and more robust"),
        LoopKey.TuneNoise => new("tune.noise", 2, 0.01, Huge, "%", "For auto: the most output noise (standard deviation) that the new gains may cause"),
        LoopKey.TuneRule => new("tune.rule", "zn-pid zn-pi pessen some-overshoot no-overshoot", "For relay: the rule", defaultChoice: 1),
        LoopKey.TuneModulusMargin => new("tune.modulus-margin", 0.7, 0.1, 0.95, "", "For relay-delay: the least distance from -1; higher is more robust"),
        LoopKey.TuneGainMargin => new("tune.gain-margin", 3, 1.1, 20, "", "For mrft: the gain margin"),
        LoopKey.TuneValve => new("tune.valve", "none small medium large", "For mrft: a flow valve's size, or none for the general rule"),
        LoopKey.TuneC2 => new("tune.c2", Setting.Off, 0.1, 10, "", "For mrft: ti over the test's period, in place of tune.valve", Traits.Optional),
        LoopKey.TuneKc0 => new("tune.kc0", Setting.Off, 0.001, PidRange.MaxKp, "%/%", "For overshoot: the gain during the step; off searches for one", Traits.Optional),
        LoopKey.TuneDetune => new("tune.detune", 1, 0.5, 10, "", "For overshoot: the factor F; higher is slower and more robust"),
        LoopKey.TuneTo => new("tune.to", Setting.Off, 0.001, Huge, "s", "For unified: the closed-loop time constant To; off chooses one", Traits.Optional),
        LoopKey.TuneModel => new("tune.model", "measured given", "For unified: given takes the model.* settings"),
        LoopKey.TuneController => new("tune.controller", "pid predictor", "For unified: the controller to design"),

        LoopKey.Controller => new("controller", "pid predictor", "What runs in auto: the PID, or the filtered Smith predictor for model.*", Traits.Controller),
        LoopKey.ModelKind => new("model.kind", "stable integrating unstable", "K/(Ts+1), K/s or K/(Ts-1), behind a dead time L", Traits.Controller),
        LoopKey.ModelGain => new("model.gain", 0, 0, Huge, "%/%", "K, per second for an integrator; 0 means no model", Traits.Controller),
        LoopKey.ModelLag => new("model.lag", 0, 0, 1000 * Huge, "s", "T", Traits.Controller),
        LoopKey.ModelDelay => new("model.delay", 0, 0, Huge, "s", "L", Traits.Controller),
        LoopKey.ModelTo => new("model.to", 0, 0, Huge, "s", "The predictor's closed-loop time constant To", Traits.Controller),

        LoopKey.CrossKp => new("cross.kp", 0, -1000, 1000, "%/%", "Proportional gain from the other loop's error, for a full-matrix PID", Traits.Controller),
        LoopKey.CrossKi => new("cross.ki", 0, -1000, 1000, "1/s", "Integral gain from the other loop's error", Traits.Controller),
        LoopKey.CrossKd => new("cross.kd", 0, -1000, 1000, "s", "Derivative gain from the other loop's error", Traits.Controller),

        LoopKey.Bias => new("bias", Setting.Off, -Huge, Huge, "%",
            "With ti 0: the controller's constant term, for a start in auto; save records it", Traits.Optional),

        LoopKey.InputSource =>
            new("input.source", "analog ultrasonic pulse ads1115", "What input N reads, from the next start", Traits.Wiring),
        LoopKey.InputEmpty => new("input.empty", 30, 3, 450, "cm", "For ultrasonic: the distance to the water at 0 %", Traits.Wiring),
        LoopKey.InputFull => new("input.full", 5, 2, 449, "cm", "For ultrasonic: the distance to the water at 100 %", Traits.Wiring),
        LoopKey.InputKFactor => new("input.k-factor", 450, 0.1, 1e5, "1/l", "For pulse: the meter's pulses for each litre", Traits.Wiring),
        LoopKey.InputFullFlow => new("input.full-flow", 10, 0.01, 1e4, "l/min", "For pulse: the flow at 100 %", Traits.Wiring),
        LoopKey.ActuatorWindow => new("actuator.window", 0, 0, 3600, "s",
            "Above 0, output N is only ever off or on, for its share of each window", Traits.Actuator),
        LoopKey.ActuatorMinTime =>
            new("actuator.min-time", 0, 0, 1800, "s", "With a window: the shortest time on, and off, except in a fault or a stop"),

        LoopKey.SetpointRate =>
            new("setpoint.rate", 0, 0, 1e5, "%/s", "The fastest that the working setpoint moves; 0 means at once", Traits.Distance),
        LoopKey.TunePoints =>
            new("tune.points", 1, 1, SettingValues.MaxPoints, "", "Above 1, a tune builds a gain schedule of so many points", Traits.Whole),
        LoopKey.TuneLow => new("tune.low", 20, 0, 100, "%", "The lowest measurement that the schedule must cover", Traits.Level),
        LoopKey.TuneHigh => new("tune.high", 80, 0, 100, "%", "The highest measurement that the schedule must cover", Traits.Level),
        LoopKey.SchedulePoints => new("schedule.points", 0, 0, SettingValues.MaxPoints, "",
            "How many points of the gain schedule are in use: 2 to 4, or 0 for none", Traits.Whole | Traits.Controller),

        >= LoopKey.FirstPoint and <= LoopKey.LastPoint => DeclarePoint(key - LoopKey.FirstPoint),
        _ => DeclareCalibration(key - LoopKey.FirstCalibration),
    };

    private static Setting DeclarePoint(int offset)
    {
        int number = 1 + (offset / SettingValues.KeysPerPoint);
        string point = "schedule." + number.ToString();
        return (offset % SettingValues.KeysPerPoint) switch
        {
            0 => new(point + ".at", 20 * number, 0, 100, "%", "The measurement at a point of the schedule",
                Traits.Level | Traits.Controller),
            1 => new(point + ".kp", 1, PidRange.MinKp, PidRange.MaxKp, "%/%", "The proportional gain there", Traits.Controller),
            2 => new(point + ".ti", 20, 0, PidRange.MaxTime, "s", "The integral time there", Traits.Controller),
            3 => new(point + ".td", 0, 0, PidRange.MaxTime, "s", "The derivative time there; tf keeps its proportion to td",
                Traits.Controller),
            _ => new(point + ".ty", 0, 0, 6 * Huge, "s", "The measurement filter there", Traits.Controller),
        };
    }

    private static Setting DeclareCalibration(int offset)
    {
        string point = "cal." + (1 + (offset / 2)).ToString();
        return offset % 2 == 0
            ? new(point + ".raw", Setting.Off, 0, 100, "%", "The raw reading at a calibration point", Traits.Input | Traits.Optional)
            : new(point + ".value", 0, -50, 150, "%", "The true value at that point", Traits.Input | Traits.Level);
    }
}
