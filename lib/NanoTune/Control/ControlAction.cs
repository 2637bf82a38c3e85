namespace NanoTune.Control;

/// <summary>Which way the measurement answers the output.</summary>
public enum ControlAction
{
    /// <summary>More output raises the measurement.</summary>
    Direct,

    /// <summary>More output lowers the measurement.</summary>
    Reverse,
}
