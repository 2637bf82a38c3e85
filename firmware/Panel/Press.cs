namespace NanoTune.Firmware;

/// <summary>What the <see cref="Button"/> reports.</summary>
internal enum Press
{
    None,
    Short,
    Long,
}
