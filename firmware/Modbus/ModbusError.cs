namespace NanoTune.Firmware;

/// <summary>The exception codes of the Modbus application protocol.</summary>
internal enum ModbusError
{
    None = 0,
    IllegalFunction = 1,
    IllegalAddress = 2,
    IllegalValue = 3,
    DeviceFailure = 4,
    Busy = 6,
}
