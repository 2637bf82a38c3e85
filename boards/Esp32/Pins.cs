namespace NanoTune.Boards.Esp32;

/// <summary>The pin map of a classic ESP32 DevKit, as GPIO numbers. docs/hardware.md has the wiring.</summary>
internal static class Pins
{
    public const int Button = 0;
    public const int Led = 2;
    public const int KeepAlive = 4;

    // Each actuator has a pin to itself, so that a wrong profile drives nothing.
    public const int Valve = 25;
    public const int Pump1 = 26;
    public const int Pump2 = 27;

    public const int Stop = 32;

    // A voltage, an echo or a meter's pulses. Input 2 is on the next pin.
    public const int Input1 = 34;
    public const int RangerTrigger = 14;
    public const int I2cData = 16;
    public const int I2cClock = 17;

    public const int UsbTx = 1;
    public const int UsbRx = 3;
    public const int AdapterTx = 18;
    public const int AdapterRx = 19;
    public const int ModbusDriverEnable = 21;
    public const int ModbusRx = 22;
    public const int ModbusTx = 23;

    public const int LevelJumper = 13;
    public const int FlowJumper = 33;
    public const int FlowDacJumper = 5;
    public const int TwoPumpJumper = 15;
}
