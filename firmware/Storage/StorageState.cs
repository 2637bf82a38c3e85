namespace NanoTune.Firmware;

/// <summary>How the last load or save went. The numbers are also its Modbus codes.</summary>
internal enum StorageState
{
    /// <summary>Nothing has been stored.</summary>
    Empty = 0,

    Stored = 1,

    /// <summary>One copy was damaged, so the settings may be those of the save before the last.</summary>
    Recovered = 2,

    Lost = 3,

    WriteFailed = 4,
}
