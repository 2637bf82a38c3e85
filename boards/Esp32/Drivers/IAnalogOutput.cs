namespace NanoTune.Boards.Esp32;

/// <summary>An actuator's driver, which starts at zero.</summary>
internal interface IAnalogOutput
{
    /// <summary>Drives it with a <see cref="Signal"/>, which must lie from 0 to 100 %.</summary>
    void Write(int signal);
}
