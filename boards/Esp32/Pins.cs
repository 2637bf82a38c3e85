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
    public const int Input1 = 34;
    public const int Input2 = 35;

    public const int ConsoleTx = 18;
    public const int ConsoleRx = 19;
    public const int ModbusDriverEnable = 21;
    public const int ModbusRx = 22;
    public const int ModbusTx = 23;

    public const int LevelJumper = 13;
    public const int FlowJumper = 33;
    public const int FlowDacJumper = 5;
    public const int TwoPumpJumper = 15;
}
