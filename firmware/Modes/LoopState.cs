namespace NanoTune.Firmware;

/// <summary>Who sets a loop's output. The numbers are also its Modbus codes.</summary>
/// <remarks>A loop whose output rests at its safe value, at power-up, in a stop or after an acknowledgement, shows as manual.</remarks>
public enum LoopState
{
    /// <summary>The user.</summary>
    Manual = 0,

    /// <summary>The controller.</summary>
    Auto = 1,

    /// <summary>A tune.</summary>
    Tuning = 2,

    /// <summary>A protection, which holds it at the safe value.</summary>
    Fault = 3,
}
