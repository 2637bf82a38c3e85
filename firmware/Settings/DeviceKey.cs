namespace NanoTune.Firmware;

/// <summary>The settings of the whole device. A key's number is its place in stored files and among the registers, so add keys only at the end.</summary>
internal enum DeviceKey
{
    Period,
    Pairing,
    Button,
    TripScope,
    ModbusUnit,
    ModbusBaud,
    ModbusParity,
    Profile,
    ConsolePort,
    Cascade,
    Count,
}
