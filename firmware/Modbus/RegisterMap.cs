namespace NanoTune.Firmware;

/// <summary>Where things stand among the Modbus registers. A quantity of the loops takes two in a row: loop 1's, then loop 2's.</summary>
internal static class RegisterMap
{
    // Holding registers.
    public const int Setpoint = 0;
    public const int ManualOutput = 2;
    public const int Mode = 4;
    public const int OperatingEnd = 6;

    /// <summary>Stands alone, so that no write can mix a command with values and succeed by halves.</summary>
    public const int Command = 10;

    // Input registers.
    public const int Measurement = 0;
    public const int Output = 2;
    public const int State = 4;
    public const int Fault = 6;
    public const int TuneStatus = 8;
    public const int TuneReason = 10;
    public const int TunePhase = 12;
    public const int Stopped = 14;
    public const int Storage = 15;
    public const int LastScan = 16;
    public const int WorstScan = 18;
    public const int MissedScans = 20;
    public const int Alarms = 22;

    /// <summary>Loop N's tune result starts at input register N times this.</summary>
    public const int ResultBlock = 100;

    /// <summary>The index of the setting that a holding register carries half of, or −1.</summary>
    public static int SettingIndex(int address)
    {
        int loop = address / Setting.RegistersPerLoop;
        int offset = address - Setting.RegisterOf(loop, 0);
        return offset < 0 ? -1 : SettingValues.IndexOf(loop, offset / 2);
    }
}
