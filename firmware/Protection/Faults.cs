namespace NanoTune.Firmware;

/// <summary>The words for each <see cref="Fault"/>.</summary>
public static class Faults
{
    /// <summary>The fault's code, as the console gives it; empty for none.</summary>
    public static string Code(Fault fault) => fault switch
    {
        Fault.ReadingFailed => "reading-failed",
        Fault.OutOfRange => "out-of-range",
        Fault.FrozenSensor => "frozen-sensor",
        Fault.HighLevel => "high-level",
        Fault.StopInput => "stop-input",
        Fault.NoEffect => "no-effect",
        Fault.Exception => "exception",
        Fault.Overrun => "overrun",
        Fault.SettingsLost => "settings-lost",
        Fault.OtherLoop => "other-loop",
        Fault.NoEcho => "no-echo",
        Fault.NoSensor => "no-sensor",
        Fault.BusStuck => "bus-stuck",
        _ => "",
    };

    /// <summary>What happened.</summary>
    public static string Cause(Fault fault) => fault switch
    {
        Fault.ReadingFailed => "The converter gave no reading",
        Fault.OutOfRange => "The reading left the range of a working sensor",
        Fault.FrozenSensor => "The reading stood still when it ought to have moved",
        Fault.HighLevel => "The measurement rose above trip.high",
        Fault.StopInput => "The float switch or stop input opened",
        Fault.NoEffect => "The output drove hard and the measurement did not answer",
        Fault.Exception => "The firmware or a driver threw an exception",
        Fault.Overrun => "Scans kept missing their deadlines",
        Fault.SettingsLost => "Both copies of the stored settings are unreadable, so the defaults are in use",
        Fault.OtherLoop => "The other loop tripped, and trip.scope is all or cascade is on",
        Fault.NoEcho => "The ranger heard no echo from inside the tank",
        Fault.NoSensor => "The sensor does not answer",
        Fault.BusStuck => "The I2C bus is held low",
        _ => "",
    };

    /// <summary>What to do before acknowledging it.</summary>
    public static string Remedy(Fault fault) => fault switch
    {
        Fault.ReadingFailed => "Check that the sensor is on an ADC1 pin",
        Fault.OutOfRange => "Check the sensor's supply and wires, then input.type and the input's range settings",
        Fault.FrozenSensor => "Check the sensor and its tapping; on a very slow rig, raise trip.frozen",
        Fault.HighLevel => "Let the level fall; check the outlet, the action and the setpoint",
        Fault.StopInput => "Lower the level or release the switch; check its wire",
        Fault.NoEffect => "Check the pump's supply, priming and hoses, and the pairing; on a very slow rig, raise trip.no-effect",
        Fault.Exception => "Read the error in status, and check the part that it names",
        Fault.Overrun => "Raise period above the worst scan time in status",
        Fault.SettingsLost => "Import or enter the settings again, then save",
        Fault.OtherLoop => "Clear the other loop's fault",
        Fault.NoEcho => "Aim it square at the water, clear of foam and its blind zone; check input.empty",
        Fault.NoSensor => "Check its supply and wires, and input.source",
        Fault.BusStuck => "Check SDA, SCL and their pull-ups, then cut the converter's power for a moment",
        _ => "",
    };
}
