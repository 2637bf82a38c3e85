namespace NanoTune.Firmware;

/// <summary>The values of the command register. Each does what the console command of the same name does.</summary>
internal enum ModbusCommand
{
    Tune1 = 1,
    Tune2 = 2,
    TuneAll = 3,
    Abort = 4,
    Undo1 = 5,
    Undo2 = 6,
    Acknowledge = 7,
    Stop = 8,
    Start = 9,
    Save = 10,
    Redesign1 = 11,
    Redesign2 = 12,
}
