namespace NanoTune.Design;

/// <summary>Which terms a design may use.</summary>
public enum ControllerStructure
{
    /// <summary>Proportional and integral.</summary>
    Pi,

    /// <summary>Proportional, integral and derivative.</summary>
    Pid,
}
