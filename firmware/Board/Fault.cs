namespace NanoTune.Firmware;

/// <summary>Why a loop's output is latched at its safe value. The numbers are also its Modbus codes, and never change.</summary>
public enum Fault
{
    /// <summary>There is no fault.</summary>
    None = 0,

    /// <summary>The converter gives no reading.</summary>
    ReadingFailed = 1,

    /// <summary>The reading is outside what a working sensor gives.</summary>
    OutOfRange = 2,

    /// <summary>The reading stands still when it ought to move.</summary>
    FrozenSensor = 3,

    /// <summary>The measurement is above the trip level.</summary>
    HighLevel = 4,

    /// <summary>The float switch or stop input demands a stop.</summary>
    StopInput = 5,

    /// <summary>The output drives hard, and the measurement does not answer.</summary>
    NoEffect = 6,

    /// <summary>The firmware or a driver threw an exception.</summary>
    Exception = 7,

    /// <summary>Scans keep missing their deadlines.</summary>
    Overrun = 8,

    /// <summary>Neither copy of the stored settings could be read.</summary>
    SettingsLost = 9,

    /// <summary>The other loop tripped, and the two stop together.</summary>
    OtherLoop = 10,

    /// <summary>An ultrasonic ranger hears no echo from inside the tank.</summary>
    NoEcho = 11,

    /// <summary>The sensor does not answer.</summary>
    NoSensor = 12,

    /// <summary>The I2C bus is held low.</summary>
    BusStuck = 13,
}
